import { expect, openTabIn, test } from '../harness/fixtures.ts';

async function branchAndReopen() {
  let workspace = await offshoot.openWorkspace('agent');
  const changes: string[] = [];
  workspace.subscribe((batch) => changes.push(...batch.map((change) => change.kind)));
  const chat = await workspace.createContext({ title: 'Fix the build' });
  const question = await chat.append({ role: 'user', content: 'Why does it fail? 日本語 🌱' });
  const answer = await chat.append({ role: 'assistant', content: 'The path changed.' });
  const retry = await workspace.fork(question.id, { title: 'Retry' });
  await retry.append(Uint8Array.of(9, 1, 2, 9).subarray(1, 3));
  await workspace.patch(answer.id, 'patched');
  await workspace.close();

  workspace = await offshoot.openWorkspace('agent', { create: false });
  const valuesOf = async (id: number, asOf?: number) =>
    (await (await workspace.context(id)).last(64, { asOf })).map((turn) => turn.value);
  const seen = {
    isolated: crossOriginIsolated,
    persistent: (await workspace.info()).persistent,
    changes: [...new Set(changes)],
    titles: (await workspace.contexts()).map((context) => context.title),
    original: await valuesOf(chat.id, 0),
    patched: await valuesOf(chat.id),
    retry: await valuesOf(retry.id),
    siblings: (await workspace.siblings(answer.id)).length,
    missing: await codeOf(workspace.context(99)),
  };
  await workspace.close();
  return { ...seen, closed: await codeOf(workspace.contexts()) };
}

const question = { role: 'user', content: 'Why does it fail? 日本語 🌱' };
const BRANCHED = {
  isolated: false,
  persistent: true,
  changes: ['create', 'append', 'patch'],
  titles: ['Fix the build', 'Retry'],
  original: [question, { role: 'assistant', content: 'The path changed.' }],
  patched: [question, 'patched'],
  retry: [question, Uint8Array.of(1, 2)],
  siblings: 2,
  missing: 'ENOENT',
  closed: 'ECLOSED',
};

test('a page branches a context and finds it again, with no special headers', async ({ page }) => {
  expect(await page.evaluate(branchAndReopen)).toEqual(BRANCHED);
  await expect.poll(() => page.workers().length).toBe(0);
});

test('the same calls work inside a worker', async ({ worker }) => {
  expect(await worker.evaluate(branchAndReopen)).toEqual(BRANCHED);
});

test('the page reads what the synchronous engine wrote', async ({ page, worker }) => {
  await worker.evaluate(async () => {
    const volume = await offshoot.openVolume('agent');
    const store = await offshoot.openTurnStore(volume);
    store.append(store.createContext().id, 'from the engine');
    store.close();
    await volume.close();
  });
  const found = await page.evaluate(() => readBack('agent'));
  expect(found).toEqual({ values: ['from the engine'], problems: [] });
});

test('turns are there after the browser restarts', async ({ profile, site }) => {
  const page = await openTabIn(await profile.launch(), site.url);
  await page.evaluate(async () => {
    await (await (await offshoot.openWorkspace('agent')).createContext()).append('kept');
  });
  const tab = await openTabIn(await profile.launch(), site.url);
  expect((await tab.evaluate(() => readBack('agent'))).values).toEqual(['kept']);
});

test('a conversation file is imported, compressed, searched and exported', async ({ page }) => {
  const messages = [
    { role: 'user', content: 'Where is the needle?' },
    { role: 'assistant', content: 'In the hay. '.repeat(1000) },
  ];
  const seen = await page.evaluate(async (messages) => {
    const workspace = await offshoot.openWorkspace('agent');
    const file = new File([JSON.stringify(messages)], 'chat.json');
    const [imported] = await workspace.importConversations(file);
    return {
      exported: await new Response((await workspace.context(imported!.id)).export()).json(),
      hits: await workspace.search('NEEDLE'),
      info: await workspace.info(),
    };
  }, messages);
  expect(seen.exported).toEqual(messages);
  expect(seen.hits).toMatchObject([{ depth: 0 }]);
  expect(seen.info.compression).toBe('zstd');
  expect(seen.info.storedBytes).toBeLessThan(seen.info.uniqueBytes / 10);
});

test('after compaction no file in OPFS holds a deleted context', async ({ page }) => {
  const seen = await page.evaluate(async () => {
    async function holds(directory: FileSystemDirectoryHandle, text: string): Promise<boolean> {
      for await (const entry of directory.values()) {
        if (entry.kind === 'directory' && (await holds(entry, text))) return true;
        if (entry.kind === 'file' && (await (await entry.getFile()).text()).includes(text)) {
          return true;
        }
      }
      return false;
    }
    const root = await navigator.storage.getDirectory();
    const workspace = await offshoot.openWorkspace('agent');
    await (await workspace.createContext()).append('kept');
    const doomed = await workspace.createContext();
    await doomed.append('a-secret');
    const before = await holds(root, 'a-secret');
    await doomed.delete();
    await workspace.compact();
    const after = await holds(root, 'a-secret');
    await workspace.close();
    return { before, after, ...(await readBack('agent')) };
  });
  expect(seen).toEqual({ before: true, after: false, values: ['kept'], problems: [] });
});

test('a payload of 64 MiB round-trips, and one byte more is refused', async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const digest = async (bytes: any) =>
      new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)).join();
    // Half compresses, so that the payload goes through the compressor in many frames.
    const payload = randomBytes(64 << 20).fill(7, 32 << 20);
    const workspace = await offshoot.openWorkspace('agent');
    const chat = await workspace.createContext();
    await chat.append(payload);
    const tooLarge = await codeOf(chat.append(new Uint8Array(payload.length + 1)));
    await workspace.close();
    const { values, problems } = await readBack('agent');
    const isSame = (await digest(values[0])) === (await digest(payload));
    return { tooLarge, count: values.length, isSame, problems, callersLength: payload.length };
  });
  expect(seen).toEqual({
    tooLarge: 'ELIMIT',
    count: 1,
    isSame: true,
    problems: [],
    callersLength: 64 << 20,
  });
});

import type { Page } from '@playwright/test';
import { expect, test } from '../harness/fixtures.ts';
import { ownerAmong, whileFrozen } from '../harness/owner.ts';
import { killTab } from '../support/kill-tab.ts';

function join(tab: Page, options = {}) {
  return tab.evaluateHandle(async (options) => {
    const workspace = await offshoot.openWorkspace('agent', options);
    const kinds: string[] = [];
    workspace.subscribe((changes) => kinds.push(...changes.map(({ kind }) => kind)));
    const [first] = await workspace.contexts();
    const chat = await (first ? workspace.context(first.id) : workspace.createContext());
    return { workspace, chat, kinds };
  }, options);
}

/** Appends `[writer, 0]`, `[writer, 1]`… four at a time, until stopped or until the tab ends. */
async function startWriter(tab: Page, writer: number) {
  const state = await (
    await join(tab)
  ).evaluateHandle(({ chat }, writer) => {
    const state = {
      sent: 0,
      ids: [] as number[],
      isStopped: false,
      lanes: [] as Promise<string>[],
    };
    const lane = async () => {
      while (!state.isStopped) {
        const n = state.sent++;
        state.ids[n] = (await chat.append([writer, n])).id;
      }
    };
    state.lanes = [1, 2, 3, 4].map(() => codeOf(lane()));
    return state;
  }, writer);
  return { tab, writer, state };
}

test('three tabs append while their owner is closed, reloaded and killed in turn', async ({
  openTab,
  page,
}) => {
  const writers: Awaited<ReturnType<typeof startWriter>>[] = [];
  for (const writer of [0, 1, 2]) writers.push(await startWriter(await openTab(), writer));
  const acknowledged = new Map<number, number[]>();
  async function letAllAdvance() {
    for (const { state, writer } of writers) {
      const count = () => state.evaluate(({ ids }) => ids.length);
      const before = await count();
      await expect.poll(count, { intervals: [20] }).toBeGreaterThan(before + 20);
      acknowledged.set(writer, await state.evaluate(({ ids }) => ids));
    }
  }
  const endings = [
    (tab: Page) => tab.close().then(openTab),
    (tab: Page) => tab.reload().then(() => tab),
    (tab: Page) => killTab(tab).then(openTab),
  ];
  for (const [round, end] of [...endings, ...endings].entries()) {
    await letAllAdvance();
    const owner = await ownerAmong(writers.map(({ tab }) => tab));
    writers[owner] = await startWriter(await end(writers[owner]!.tab), 3 + round);
  }
  await letAllAdvance();
  for (const { state, writer } of writers) {
    const codes = await state.evaluate((state) => {
      state.isStopped = true;
      return Promise.all(state.lanes);
    });
    expect(codes).toEqual(Array(4).fill('no error'));
    acknowledged.set(writer, await state.evaluate(({ ids }) => ids));
  }

  const { turns, problems } = await (
    await join(page)
  ).evaluate(async ({ workspace, chat }) => ({
    turns: (await chat.last(Infinity)).map(({ id, value }) => [id, ...(value as number[])]),
    problems: (await workspace.verify()).problems,
  }));
  expect(problems).toEqual([]);
  expect(acknowledged.size).toBe(9);
  for (const [writer, ids] of acknowledged) {
    const own = turns.filter(([, by]) => by === writer);
    expect(own.map(([, , n]) => n)).toEqual([...own.keys()]);
    expect(own.slice(0, ids.length).map(([id]) => id)).toEqual(ids);
  }
});

test('every tab and worker hears of every change, and of a new owner', async ({
  page,
  worker,
  openTab,
}) => {
  const first = await openTab();
  const tabs = [await join(first), await join(page), await join(await openTab())];
  const inWorker = await worker.evaluateHandle(async () => {
    const workspace = await offshoot.openWorkspace('agent');
    const kinds: string[] = [];
    workspace.subscribe((changes) => kinds.push(...changes.map(({ kind }) => kind)));
    await workspace.info();
    return { kinds };
  });
  const heard = (from: number) => () =>
    Promise.all(
      [...tabs.slice(from), inWorker].map((tab: any) =>
        tab.evaluate(({ kinds }) => kinds.filter((kind) => kind !== 'create').join()),
      ),
    );
  for (const tab of tabs) await tab.evaluate(({ chat }) => chat.append('Hello'));
  await expect.poll(heard(0)).toEqual(Array(4).fill('append,append,append'));

  await first.close();
  await expect.poll(heard(1)).toEqual(Array(3).fill('append,append,append,reconnect'));
  await tabs[2]!.evaluate(({ chat }) => chat.rename('New'));
  await expect.poll(heard(1)).toEqual(Array(3).fill('append,append,append,reconnect,rename'));
});

test('a frozen owner gives ETIMEDOUT, and no second writer', async ({ page, openTab }) => {
  const ownerTab = await openTab();
  await join(ownerTab);
  const guest = await join(page, { timeoutMs: 400 });
  const codes = await whileFrozen(ownerTab, () =>
    guest.evaluate(({ chat }) =>
      Promise.all([
        codeOf(chat.append('never')),
        codeOf(chat.last(1)),
        codeOf(offshoot.openWorkspace('agent', { timeoutMs: 400 })),
      ]),
    ),
  );
  expect(codes).toEqual(['ETIMEDOUT', 'ETIMEDOUT', 'ETIMEDOUT']);
  expect(await page.evaluate(() => startedWorkers.length)).toBe(0);

  await expect.poll(() => guest.evaluate(({ chat }) => codeOf(chat.info()))).toBe('no error');
  await guest.evaluate(({ chat }) => chat.append('thawed'));
  expect((await page.evaluate(() => readBack('agent'))).values).toEqual(['thawed']);
});

test('a frozen tab does not become the owner, and catches up', async ({ page, openTab }) => {
  const [ownerTab, sleeperTab] = [await openTab(), await openTab()];
  await join(ownerTab);
  const [sleeper, awake] = [await join(sleeperTab), await join(page)];
  await whileFrozen(sleeperTab, async () => {
    await ownerTab.close();
    await awake.evaluate(({ chat }) => chat.append('meanwhile'));
  });
  expect(await sleeper.evaluate(async ({ chat }) => (await chat.head())?.value)).toBe('meanwhile');
});

test('an owner that calls close leaves no write of another tab in doubt', async ({
  page,
  openTab,
}) => {
  const owner = await join(await openTab());
  const guest = await join(page);
  const creating = guest.evaluate(async ({ workspace, kinds }) => {
    const ids: number[] = [];
    while (!kinds.includes('reconnect')) ids.push((await workspace.createContext()).id);
    return { ids, stored: (await workspace.contexts()).slice(1).map(({ id }) => id) };
  });
  await expect.poll(() => owner.evaluate(({ kinds }) => kinds.length)).toBeGreaterThan(20);
  await owner.evaluate(({ workspace }) => workspace.close());
  const { ids, stored } = await creating;
  expect(ids).toEqual(stored);
});

test('a tab imports, exports and fails through another’s worker', async ({ page, openTab }) => {
  await join(await openTab());
  const seen = await (
    await join(page)
  ).evaluate(async ({ workspace }) => {
    const file = new File(['[{"role":"user","content":"Hi"}]'], 'chat.json');
    const [info] = await workspace.importConversations(file);
    const exported = await new Response((await workspace.context(info!.id)).export()).json();
    return { exported, code: await codeOf(workspace.turn(99)), workers: startedWorkers.length };
  });
  expect(seen).toEqual({ exported: [{ role: 'user', content: 'Hi' }], code: 'ENOENT', workers: 0 });
});

test('a workspace is not deleted between two owners', async ({ page, openTab }) => {
  const owner = await join(await openTab());
  const guest = await join(await openTab());
  const deleting = page.evaluate(() =>
    codeOf(offshoot.deleteWorkspace('agent', { lockTimeoutMs: 700 })),
  );
  await owner.evaluate(({ workspace }) => workspace.close());
  expect(await deleting).toBe('ELOCKED');
  await guest.evaluate(({ chat }) => chat.append('still here'));
});

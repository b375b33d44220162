import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { AgentFS } from 'agentfs-sdk';
import { expect, test } from '../harness/fixtures.ts';
import { killTab } from '../support/kill-tab.ts';

function fixture(name: string) {
  const path = `../../packages/core/src/agentfs/test-support/fixtures/${name}.gz`;
  return gunzipSync(readFileSync(new URL(path, import.meta.url))).toString('base64');
}

test('files, keys and tool calls outlive a killed tab, and export for agentfs-sdk', async ({
  page,
  openTab,
}, testInfo) => {
  const tab = await openTab();
  await tab.evaluate(async () => {
    const { files, kv, tools } = await offshoot.createImage('agent', { format: 'agentfs' });
    await files.writeFile('/notes/été.md', 'plan');
    // Enough to move the log into the database once, and to start it over.
    await files.writeFile('/large', randomBytes(5_000_000));
    await files.link('/notes/été.md', '/linked');
    await kv.set('100%_done', { yes: true });
    await tools.success(await tools.start('search', { q: 'x' }), ['hit']);
    await tools.start('deploy');
  });
  await killTab(tab);

  const { exported, ...seen } = await page.evaluate(async () => {
    const image = await offshoot.openImage('agent');
    return {
      text: await image.files.readFile('/linked', 'utf8'),
      size: (await image.files.stat('/large')).size,
      keys: await image.kv.list('100%_'),
      calls: (await image.tools.getRecent(0)).map((c) => [c.name, c.status, c.interrupted]),
      report: await image.verify(),
      exported: await (async () => {
        await image.files.unlink('/large');
        const bytes = await new Response(image.export()).arrayBuffer();
        return (new Uint8Array(bytes) as any).toBase64();
      })(),
    };
  });
  expect(seen).toEqual({
    text: 'plan',
    size: 5_000_000,
    keys: [{ key: '100%_done', value: { yes: true } }],
    calls: [
      ['deploy', 'pending', true],
      ['search', 'success', undefined],
    ],
    report: { ok: true, problems: [] },
  });
  const path = testInfo.outputPath('agent.db');
  writeFileSync(path, exported, 'base64');
  const sdk = await AgentFS.open({ path });
  expect(await sdk.fs.readFile('/notes/été.md', 'utf8')).toBe('plan');
  expect(await sdk.kv.get('100%_done')).toEqual({ yes: true });
  await sdk.close();
});

test("agentfs-sdk's database opens with its -wal, and asks for it without", async ({ page }) => {
  const files = ['sdk-0.6.4.db', 'sdk-0.6.4.db-wal', 'other-app.db'].map(fixture);
  const seen = await page.evaluate(async (files) => {
    const [main, wal, other] = files.map(
      (text) => new Blob([(Uint8Array as any).fromBase64(text)]),
    );
    const refusal = (blob) => offshoot.inspectImage(blob).catch((error) => error.message);
    const describe = async (image) => [
      await image.files.readFile('/données/été.txt').then((bytes) => bytes.length),
      (await image.kv.list('')).map(({ key }) => key),
      (await image.query('SELECT count(*) FROM tool_calls')).rows,
      await codeOf(image.kv.set('new', 1)),
    ];
    return [
      await describe(await offshoot.inspectImage(main, { wal })),
      await describe(await offshoot.importImage('copy', main, { wal })),
      await refusal(main),
      await refusal(other),
    ];
  }, files);
  expect(seen).toEqual([
    [6, ['plan', 'user:theme'], [[3]], 'EROFS'],
    [6, ['plan', 'user:theme'], [[3]], 'no error'],
    expect.stringContaining('its -wal file is missing'),
    expect.stringContaining('not an AgentFS'),
  ]);
});

test('SQLite is fetched on first use, with no worker of its own, and again after a failure', async ({
  page,
  context,
}) => {
  let fetches = 0;
  await context.route('**/sqlite3*', (route) =>
    ++fetches === 1 ? route.abort() : route.continue(),
  );
  const workspace = await page.evaluateHandle(async () => {
    const workspace = await offshoot.openWorkspace('lazy');
    await (await workspace.createContext()).append('no SQL yet');
    return workspace;
  });
  expect(fetches).toBe(0);
  const set = () => workspace.evaluate(({ kv }) => codeOf(kv.set('k', 1)));
  expect([await set(), await set(), fetches]).toEqual(['ENOTSUP', 'no error', 2]);
  expect(page.workers()).toHaveLength(1);
});

test('an endless query is cancelled from the page, and writes go on meanwhile', async ({
  page,
}) => {
  const seen = await page.evaluate(async () => {
    const image = await offshoot.createImage('console', { format: 'agentfs' });
    const controller = new AbortController();
    const endless =
      'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n';
    const running = codeOf(image.query(endless, { signal: controller.signal }));
    await image.kv.set('meanwhile', 1);
    controller.abort();
    return [await running, (await image.query('SELECT key FROM kv_store')).rows];
  });
  expect(seen).toEqual(['ECANCELED', [['meanwhile']]]);
});

test('SQLite pauses in the middle of an export and a compaction', async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const image = await offshoot.createImage('large', { format: 'agentfs' });
    await image.files.writeFile('/large', randomBytes(40_000_000));
    const codeOf = (call) =>
      call.then(
        () => 'finished',
        (error) => error.code,
      );

    // Progress with part of the copy done can only come from inside `VACUUM INTO`.
    const whileCopying = (act) => {
      let acting;
      const onProgress = ({ phase, done, total }) => {
        if (phase === 'Copying the database' && done > 0 && done < total / 2) acting ??= act();
      };
      return { onProgress, result: () => acting };
    };
    const writer = whileCopying(() => image.kv.set('during', 1).then(() => 'written'));
    const exported = await new Response(image.export({ onProgress: writer.onProgress })).blob();
    const copy = await offshoot.inspectImage(exported);

    const controller = new AbortController();
    const canceller = whileCopying(() => controller.abort());
    const cancelled = await codeOf(
      image.compact({ onProgress: canceller.onProgress, signal: controller.signal }),
    );
    const reader = whileCopying(() => image.kv.get('during'));
    await image.compact({ onProgress: reader.onProgress });
    return {
      during: [await writer.result(), await reader.result()],
      copy: [
        await copy.kv.list(),
        (await copy.files.stat('/large')).size,
        (await copy.verify()).ok,
      ],
      cancelled,
      report: await image.verify(),
    };
  });
  expect(seen).toEqual({
    during: ['written', 1],
    copy: [[], 40_000_000, true],
    cancelled: 'ECANCELED',
    report: { ok: true, problems: [] },
  });
});

test('a check that pauses reports damage, and an export refuses it', async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const image = await offshoot.createImage('whole', { format: 'agentfs' });
    for (let index = 0; index < 50; index++) await image.kv.set(`key ${index}`, 'v'.repeat(300));
    const bytes = new Uint8Array(await new Response(image.export()).arrayBuffer());
    const at = new TextDecoder('latin1').decode(bytes).indexOf('key 25"v');
    const damaged = await offshoot.inspectImage(
      new Blob([bytes.fill(255, at & ~1023, (at & ~1023) + 8)]),
    );
    const { ok, problems } = await damaged.verify();
    const reader = damaged.export().getReader();
    return [ok, problems[0].message, await reader.read().catch((error) => error.code)];
  });
  expect(seen).toEqual([false, expect.stringContaining('malformed'), 'ECORRUPT']);
});

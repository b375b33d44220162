import { expect, openTabIn, startWorkerIn, test } from '../harness/fixtures.ts';

test('any string is a name, and workspaces are listed oldest first', async ({ page }) => {
  const names = ['b', 'B', '', '..', 'a/b\\c\0', '日本語', 'x'.repeat(5000)];
  const listed = await page.evaluate(async (names) => {
    for (const name of names) await (await offshoot.openWorkspace(name)).close();
    return offshoot.listWorkspaces();
  }, names);
  expect(listed.map(({ name }) => name)).toEqual(names);
});

test('the list and the storage status follow writes and deletion', async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const measure = async () => ({
      list: await offshoot.listWorkspaces(),
      status: await offshoot.storageStatus(),
    });
    const workspace = await offshoot.openWorkspace('agent');
    await (await workspace.createContext()).append(randomBytes(2_000_000));
    const whileOpen = await measure();
    await workspace.close();
    await offshoot.deleteWorkspace('agent');
    await offshoot.deleteWorkspace('agent');
    return {
      whileOpen,
      deleted: await measure(),
      reopening: await codeOf(offshoot.openWorkspace('agent', { create: false })),
      remade: await (await offshoot.openWorkspace('agent')).contexts(),
    };
  });
  expect(seen.whileOpen.list).toMatchObject([{ name: 'agent' }]);
  expect(seen.whileOpen.list[0]!.sizeBytes).toBeGreaterThan(2_000_000);
  expect(seen.whileOpen.status.usedBytes).toBeGreaterThan(2_000_000);
  expect(seen.whileOpen.status.quotaBytes).toBeGreaterThan(seen.whileOpen.status.usedBytes);
  expect(seen.deleted.status.usedBytes).toBeLessThan(500_000);
  expect(seen).toMatchObject({ deleted: { list: [] }, reopening: 'ENOENT', remade: [] });
});

test('a workspace is still listed after IndexedDB is cleared', async ({ page, site }) => {
  await page.evaluate(async () => (await offshoot.openWorkspace('agent')).close());
  const session = await page.context().newCDPSession(page);
  const { origin } = new URL(site.url);
  await session.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' });
  expect(await page.evaluate(() => offshoot.listWorkspaces())).toMatchObject([{ name: 'agent' }]);
});

test("requestPersistence gives the browser's answer", async ({ profile, site }) => {
  // The browser may grant it unasked to a site that is much used, so this needs a fresh profile.
  const page = await openTabIn(await profile.launch(), site.url);
  const worker = await startWorkerIn(page);
  const ask = async () => [
    await offshoot.requestPersistence(),
    (await offshoot.storageStatus()).persisted,
  ];
  expect(await page.evaluate(ask)).toEqual([false, false]);
  const session = await page.context().newCDPSession(page);
  const { origin } = new URL(site.url);
  await session.send('Browser.grantPermissions', { origin, permissions: ['durableStorage'] });
  expect(await page.evaluate(ask)).toEqual([true, true]);
  expect(await worker.evaluate(ask)).toEqual([true, true]);
});

import type { Page } from '@playwright/test';
import { expect, test } from '../harness/fixtures.ts';

function holdOpen(page: Page) {
  return page.evaluateHandle(async () => {
    const workspace = await offshoot.openWorkspace('agent');
    await (await workspace.createContext()).append('first');
    return workspace;
  });
}

test('another tab can neither open nor delete an open workspace', async ({ page, openTab }) => {
  const workspace = await holdOpen(page);
  const tab = await openTab();
  const codes = await tab.evaluate(async () => [
    await codeOf(offshoot.openWorkspace('agent', { lockTimeoutMs: 0 })),
    await codeOf(offshoot.openWorkspace('agent', { lockTimeoutMs: 50, fallback: 'memory' })),
    await codeOf(offshoot.deleteWorkspace('agent', { lockTimeoutMs: 0 })),
    await codeOf(offshoot.openWorkspace('other').then((other) => other.close())),
  ]);
  expect(codes).toEqual(['ELOCKED', 'ELOCKED', 'ELOCKED', 'no error']);
  await expect.poll(() => tab.workers().length).toBe(0);

  await workspace.evaluate(async (open) => {
    await (await open.context(1)).append('second');
    await open.close();
  });
  expect((await tab.evaluate(() => readBack('agent'))).values).toEqual(['first', 'second']);
});

test('a waiting tab gets the workspace when its owner closes', async ({ page, openTab }) => {
  await holdOpen(page);
  const tab = await openTab();
  const waiting = tab.evaluate(async () => {
    const workspace = await offshoot.openWorkspace('agent', { lockTimeoutMs: Infinity });
    return (await (await workspace.context(1)).append('second')).depth;
  });
  const awaitedLocks = () =>
    tab.evaluate(async () => (await navigator.locks.query()).pending!.map(({ name }) => name));
  await expect.poll(awaitedLocks).toContainEqual(expect.stringContaining('/workspaces/'));
  await page.close();
  expect(await waiting).toBe(1);
});

test('of several opens at once, exactly one creates the workspace', async ({ page }) => {
  const codes = await page.evaluate(() =>
    Promise.all([1, 2, 3].map(() => codeOf(offshoot.openWorkspace('agent', { lockTimeoutMs: 0 })))),
  );
  expect(codes.sort()).toEqual(['ELOCKED', 'ELOCKED', 'no error']);
});

test('the lock is free as soon as close resolves', async ({ worker }) => {
  const reopening = worker.evaluate(async () => {
    for (let count = 0; count < 5; count++) {
      await (await offshoot.openWorkspace('agent', { lockTimeoutMs: 0 })).close();
      await (await offshoot.openVolume('agent', { lockTimeoutMs: 0 })).close();
      await offshoot.deleteWorkspace('agent', { lockTimeoutMs: 0 });
    }
    return offshoot.listWorkspaces();
  });
  expect(await reopening).toEqual([]);
});

test('a read-only volume reads beside the writer', async ({ worker, page }) => {
  await holdOpen(page);
  const values = await worker.evaluate(async () => {
    const volume = await offshoot.openVolume('agent', { readOnly: true });
    return (await offshoot.openTurnStore(volume)).last(1, 64).map((turn) => turn.value);
  });
  expect(values).toEqual(['first']);
});

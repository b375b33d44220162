import type { Page } from '@playwright/test';
import { expect, test } from '../harness/fixtures.ts';

function holdOpen(page: Page) {
  return page.evaluateHandle(async () => {
    const workspace = await offshoot.openWorkspace('agent');
    await (await workspace.createContext()).append('first');
    return workspace;
  });
}

test('an open workspace can be joined, but not deleted or written beside', async ({
  worker,
  openTab,
}) => {
  const workspace = await holdOpen(await openTab());
  const codes = await worker.evaluate(async () => [
    await codeOf(offshoot.openWorkspace('agent', { lockTimeoutMs: 0 }).then((too) => too.close())),
    await codeOf(offshoot.openVolume('agent', { lockTimeoutMs: 0 })),
    await codeOf(offshoot.deleteWorkspace('agent', { lockTimeoutMs: 0 })),
  ]);
  expect(codes).toEqual(['no error', 'ELOCKED', 'ELOCKED']);

  await workspace.evaluate(async (open) => {
    await (await open.context(1)).append('second');
    await open.close();
  });
  expect((await worker.evaluate(() => readBack('agent'))).values).toEqual(['first', 'second']);
});

test('a volume is its holder’s alone, and a waiting tab gets it next', async ({
  worker,
  openTab,
}) => {
  const volume = await worker.evaluateHandle(() => offshoot.openVolume('agent'));
  const tab = await openTab();
  const refusal = tab.evaluate(() =>
    codeOf(offshoot.openWorkspace('agent', { lockTimeoutMs: 50, fallback: 'memory' })),
  );
  expect(await refusal).toBe('ELOCKED');
  await expect.poll(() => tab.workers().length).toBe(0);

  const waiting = tab.evaluate(async () => {
    const workspace = await offshoot.openWorkspace('agent', { lockTimeoutMs: Infinity });
    return (await workspace.createContext()).id;
  });
  const awaitedLocks = () =>
    tab.evaluate(async () => (await navigator.locks.query()).pending!.map(({ name }) => name));
  await expect.poll(awaitedLocks).toContainEqual(expect.stringContaining('/workspaces/'));
  await volume.evaluate((volume) => volume.close());
  expect(await waiting).toBe(1);
});

test('several opens at once share one new workspace and one worker', async ({ page }) => {
  const ids = await page.evaluate(() =>
    Promise.all(
      [1, 2, 3].map(async () => {
        const workspace = await offshoot.openWorkspace('agent', { lockTimeoutMs: 0 });
        return (await workspace.createContext()).id;
      }),
    ),
  );
  expect(ids.sort()).toEqual([1, 2, 3]);
  await expect.poll(() => page.workers().length).toBe(1);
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

import type { Page } from '@playwright/test';
import { expect, test } from '../harness/fixtures.ts';
import { killTab } from '../support/kill-tab.ts';

/** Appends 0, 1, 2… for as long as the page lives. Resolves once `count` more are acknowledged. */
function appendWithoutEnd(page: Page, count: number) {
  return page.evaluate(async (count) => {
    const workspace = await offshoot.openWorkspace('agent');
    const [first] = await workspace.contexts();
    const chat = await (first ? workspace.context(first.id) : workspace.createContext());
    const foundLength = first?.length ?? 0;
    return new Promise<{ foundLength: number; acknowledged: number }>((resolve, reject) => {
      const append = async () => {
        for (let n = foundLength; ; n++) {
          await chat.append({ n, filler: randomBytes(10_000) });
          if (n + 1 === foundLength + count) resolve({ foundLength, acknowledged: n + 1 });
        }
      };
      append().catch(reject);
    });
  }, count);
}

async function expectUnbroken(page: Page, acknowledged: number) {
  const { numbers, problems } = await page.evaluate(async () => {
    const { values, problems } = await readBack('agent');
    return { numbers: values.map((value: any) => value.n), problems };
  });
  expect(numbers.length).toBeGreaterThanOrEqual(acknowledged);
  expect(numbers).toEqual(numbers.map((_, n) => n));
  expect(problems).toEqual([]);
}

test('a terminated worker is replaced, and each append in flight happens once', async ({
  page,
}) => {
  const { values, problems, workers } = await page.evaluate(async () => {
    const workspace = await offshoot.openWorkspace('agent');
    const chat = await workspace.createContext();
    for (let n = 0; n < 100; n++) {
      const appending = chat.append(n);
      // Before the worker has the append, or while it is at work on it.
      if (n % 40 === 10) await new Promise((resolve) => setTimeout(resolve));
      if (n % 20 === 10) startedWorkers.at(-1)!.terminate();
      await appending;
    }
    await workspace.close();
    return { workers: startedWorkers.length, ...(await readBack('agent')) };
  });
  expect(values).toEqual([...Array(100).keys()]);
  expect({ problems, workers }).toEqual({ problems: [], workers: 6 });
});

test('a tab killed while it writes loses no acknowledged turn', async ({ page, openTab }) => {
  const { acknowledged } = await appendWithoutEnd(page, 500);
  await killTab(page);
  await expectUnbroken(await openTab(), acknowledged);
});

test('a draft survives a killed tab, and is sealed afterwards', async ({ page, openTab }) => {
  await page.evaluate(async () => {
    const chat = await (await offshoot.openWorkspace('agent')).createContext();
    const draft = await chat.createDraft();
    for (const text of ['Half an ', 'answer']) await draft.append(text);
  });
  await killTab(page);
  const tab = await openTab();
  const { values } = await tab.evaluate(async () => {
    const workspace = await offshoot.openWorkspace('agent');
    const [draft] = await (await workspace.context(1)).drafts();
    await draft!.seal();
    await workspace.close();
    return readBack('agent');
  });
  expect(values).toEqual(['Half an answer']);
});

test('20 quick reloads in the middle of writing lose nothing', async ({ page }) => {
  let acknowledged = 0;
  for (let reload = 0; reload < 20; reload++) {
    const round = await appendWithoutEnd(page, 3);
    expect(round.foundLength).toBeGreaterThanOrEqual(acknowledged);
    acknowledged = round.acknowledged;
    await page.reload();
  }
  await expectUnbroken(page, acknowledged);
});

test('20 reloads in the middle of creating and opening leave it usable', async ({ page }) => {
  for (let reload = 0; reload < 20; reload++) {
    await page.evaluate((waitMs) => {
      void offshoot.openWorkspace('agent');
      return new Promise((resolve) => setTimeout(resolve, waitMs));
    }, reload * 8);
    await page.reload();
  }
  const { acknowledged } = await appendWithoutEnd(page, 3);
  await page.reload();
  await expectUnbroken(page, acknowledged);
});

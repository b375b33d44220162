import type { Page } from '@playwright/test';
import { expect } from './fixtures.ts';

/** The index of the one tab that has a worker, once the election's losers have ended theirs. */
export async function ownerAmong(tabs: Page[]) {
  await expect.poll(() => tabs.flatMap((tab) => tab.workers()).length).toBe(1);
  return tabs.findIndex((tab) => tab.workers().length === 1);
}

/** Runs `during` while the tab's process is stopped. The tab and its workers keep their locks. */
export async function whileFrozen<T>(tab: Page, during: () => Promise<T>) {
  const pid = await processIdOf(tab);
  process.kill(pid, 'SIGSTOP');
  try {
    return await during();
  } finally {
    process.kill(pid, 'SIGCONT');
  }
}

/** Only a trace says which process draws a tab. */
async function processIdOf(tab: Page): Promise<number> {
  const session = await tab.context().newCDPSession(tab);
  const events: any[] = [];
  session.on('Tracing.dataCollected', ({ value }) => events.push(...value));
  const complete = new Promise((resolve) => session.once('Tracing.tracingComplete', resolve));
  const includedCategories = ['disabled-by-default-devtools.timeline'];
  await session.send('Tracing.start', {
    traceConfig: { includedCategories, excludedCategories: ['*'] },
  });
  await session.send('Tracing.end');
  await complete;
  const { processId } = events.find(({ name }) => name === 'TracingStartedInBrowser').args.data
    .frames[0];
  expect(processId).toBeGreaterThan(1);
  return processId;
}

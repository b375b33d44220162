import { Profile } from '../../e2e/support/profile.ts';
import { serveProductionBuild } from '../../e2e/support/site.ts';
import type { Subject } from '../subject.ts';

/** Chromium sets 1 MiB of the quota aside for each open file that grows. */
const QUOTA_BYTES = 40 * 2 ** 20;

/** Terminates workers in Chromium while they write to OPFS, and then runs each subject out of quota. */
export async function killWorkers(
  subjects: readonly Subject[],
  seed: number,
  count: number,
): Promise<string> {
  const site = await serveProductionBuild('torture/kills/site/vite.config.ts');
  const [names, each] = [subjects.map(({ name }) => name), Math.ceil(count / subjects.length)];
  const profile = new Profile();
  try {
    const context = await profile.launch();
    const page = await context.newPage();
    await page.goto(site.url);
    await page.evaluate((args) => terminateWorkers(...args), [names, seed, each] as const);

    const devTools = await context.newCDPSession(page);
    const origin = new URL(site.url).origin;
    const { usage } = await devTools.send('Storage.getUsageAndQuota', { origin });
    await devTools.send('Storage.overrideQuotaForOrigin', {
      origin,
      quotaSize: usage + QUOTA_BYTES,
    });
    let refusals = 0;
    for (const name of names)
      refusals += await page.evaluate((args) => exhaustQuota(...args), [name, seed] as const);
    return `${each * names.length} workers were terminated, ${refusals} calls met a full quota, and nothing was lost.`;
  } finally {
    await profile.remove();
    await site.close();
  }
}

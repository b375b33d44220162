import { expect, test } from '../support/fixtures.ts';
import { hostFolder } from '../support/static-host.ts';
import { addTurn, dropPaths, fixture, turns, start, drop, RUN } from './demo-page.ts';

test.use({ serviceWorkers: 'allow' });

test('the demo works under a sub-path, and on after its host is gone', async ({
  page,
  profile,
  site,
}) => {
  const host = await hostFolder(site.folder);
  try {
    await start(page, host.url);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
  } finally {
    await host.close();
  }

  // The worker started before the service worker did, and has not loaded its importer yet.
  await drop(page, 'run.traj', RUN);
  await expect(turns(page)).toHaveCount(5);
  await addTurn(page, 'Written offline');

  const url = page.url();
  const restarted = await (await profile.launch()).newPage();
  await restarted.goto(url);
  await expect(turns(restarted).last()).toContainText('Written offline');
  await dropPaths(restarted, fixture('reference-history.tcow'));
  await expect(restarted.getByRole('treeitem').first()).toBeVisible();
});

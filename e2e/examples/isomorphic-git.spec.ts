import { expect, test } from '../support/fixtures.ts';

test('git commits and checks out, and a fork has the repository of its turn', async ({ page }) => {
  await page.goto('isomorphic-git/');
  await expect(page.locator('#output')).toHaveText(`
    On rewrite: "Rewrite the import", commits: 2, branches: main rewrite
    On main: "Pin the dependency", commits: 1, branches: main rewrite
    In a fork: "Pin the dependency", commits: 1, branches: main`);
});

import { expect, test } from '../support/fixtures.ts';

test('the device passes the exported suite, and Orbital reopens on it', async ({ page }) => {
  await page.goto('own-device/');
  const output = page.locator('#output');
  await expect(output).toContainText('main: Pin the dependency retry: Rewrite the import');
  await expect(output).toContainText('ok: random writes, truncations and flushes match an array');
  await expect(output).not.toContainText('FAILED');
});

import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { button, dropPaths, entry, fixture, shown, start, turn } from './demo-page.ts';
import { expect, test } from './demo-test.ts';

async function expectAccessible(page: Page, screen: string) {
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    // The legacy mode opens no second tab. A theme changes only colours.
    const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
    if (colorScheme === 'dark') axe.withRules('color-contrast');
    const found = (await axe.analyze()).violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    expect.soft(found, `${screen}, ${colorScheme}`).toEqual([]);
  }
}

test('axe finds nothing serious on the main screens, light or dark', async ({ page, site }) => {
  await start(page, site.url);
  await expectAccessible(page, 'welcome');

  await button(page, 'Load an example').click();
  await expect(turn(page, 6)).toBeVisible();
  await page.setViewportSize({ width: 1700, height: 600 });
  await button(page, 'Files').click();
  await button(page, 'Terminal').click();
  await entry(page, 'upload.ts').click();
  await expect(page.locator('[data-syntax=keyword]').first()).toBeVisible();
  await expectAccessible(page, 'conversation');

  await page.getByTitle('Storage').click();
  await expect(button(page, 'Ask to keep it')).toBeVisible();
  await expectAccessible(page, 'storage');
  await page.keyboard.press('Escape');

  await dropPaths(page, fixture('reference-history.tcow'));
  await button(page, 'Layers').click();
  await expect(shown(page, 'Diff')).toBeVisible();
  await expectAccessible(page, 'layers');

  await page.setViewportSize({ width: 390, height: 780 });
  await dropPaths(page, fixture('every-feature.tfs'));
  await expect(page.getByRole('region', { name: 'Summary' })).toContainText('TrivialFS');
  await expectAccessible(page, 'image on a phone');
});

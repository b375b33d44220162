import type { Page } from '@playwright/test';
import { expect, test } from './demo-test.ts';
import {
  button,
  choose,
  contexts,
  entry,
  options,
  shown,
  start,
  turn,
  turns,
} from './demo-page.ts';

async function run(page: Page, command: string, turnNumber: number) {
  await page.getByLabel('Command').fill(command);
  await page.keyboard.press('Enter');
  await expect(turn(page, turnNumber)).toContainText(command);
}

test('shell commands are turns, and each branch has its own files after a reload', async ({
  page,
  site,
}) => {
  await start(page, site.url);
  await button(page, 'Start a context').click();
  await button(page, 'Terminal').click();
  await run(page, 'mkdir app && cd app && echo été > plan.md', 1);
  await run(page, 'echo later > plan.md; touch extra', 2);
  await turn(page, 1).getByRole('button', { name: 'Fork here' }).click();
  await expect(turns(page)).toHaveCount(1);
  await run(page, 'gzip -c plan.md | zcat | tee copy.md; cat extra', 2);
  await expect(page.getByRole('log')).toContainText(/été\ncat: extra: No such file.*exit 1/s);

  await button(page, 'Files').click();
  await entry(page, 'plan.md').click();
  await page.reload();
  await expect(shown(page, 'Text')).toHaveText('été');
  await expect(page.getByRole('treeitem')).toContainText(['app', 'copy.md', 'plan.md']);
  await contexts(page).last().click();
  await expect(shown(page, 'Text')).toHaveText('later');
  await expect(page.getByRole('treeitem')).toContainText(['app', 'extra', 'plan.md']);
  await expect(page.getByRole('treeitem')).toHaveCount(3);
  await turn(page, 1).getByText('Assistant').click();
  await expect(shown(page, 'Text')).toHaveText('été');
  await expect(button(page, 'Edit file')).toBeHidden();

  await expect(turn(page, 2).getByRole('button', { name: 'Changed files' })).toHaveText('+1~1');
  await turn(page, 2).getByRole('button', { name: 'Changed files' }).click();
  await expect(shown(page, 'Diff')).toHaveText('- été+ later');
  await expect(contexts(page).last()).toContainText('bash(echo later > plan.md; touch extra)');
  await choose(page, 'Workspace', 'Tool calls');
  await expect(options(page, 'Tool calls')).toContainText(['bash failed', 'bash', 'bash']);
});

test("the example's branches are compared, applied and rewound", async ({ page, site }) => {
  const compareWith = async (title: string) => {
    await button(page, 'Compare').click();
    await page.getByRole('dialog').getByText(title).click();
    await expect(page.getByRole('heading', { name: 'They part after' })).toBeVisible();
  };
  await start(page, site.url);
  await button(page, 'Load an example').click();
  await expect(turn(page, 6)).toHaveAttribute('aria-current', 'true');
  await compareWith('sleep for longer');
  await button(page, 'Files').click();
  await expect(shown(page, 'Diff')).toContainText(
    /- +await upload\.finished;\+ +await sleep\(1000\);/,
  );
  await button(page, 'Apply #2 to #1…').click();
  await expect(page.getByRole('list', { name: 'Conflicts' })).toContainText('/test/upload.test.ts');
  await page.keyboard.press('Escape');
  await button(page, 'End the comparison').click();

  await compareWith('ask about the timings');
  await button(page, 'Apply #3 to #1…').click();
  await expect(button(page, 'Apply')).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(options(page, 'Changed files')).toHaveText(['~test/upload.test.ts']);
  await button(page, 'End the comparison').click();
  await page.keyboard.press('G');
  await button(page, 'Tree').click();
  await expect(entry(page, 'timings.csv')).toBeVisible();
  await entry(page, 'upload.test.ts').click();

  await page.keyboard.press('g');
  await turn(page, 2).getByRole('button', { name: 'Rewind' }).click();
  await button(page, 'Rewind').click();
  await expect(turns(page)).toHaveCount(2);
  await expect(page.getByRole('heading', { name: 'Files now' })).toBeVisible();
  await expect(shown(page, 'Text')).toContainText('await sleep(100);');
  await expect(entry(page, 'timings.csv')).toBeHidden();
});

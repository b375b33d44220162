import { copyFileSync, mkdirSync } from 'node:fs';
import { AgentFS } from 'agentfs-sdk';
import { expect, test } from './demo-test.ts';
import { button, dropPaths, entry, options, shown, start } from './demo-page.ts';

test('a database of agentfs-sdk opens with its -wal file, and asks for it without', async ({
  page,
  site,
}) => {
  mkdirSync(test.info().outputDir, { recursive: true });
  const [live, path] = [test.info().outputPath('live.db'), test.info().outputPath('agent.db')];
  const agent = await AgentFS.open({ path: live });
  await agent.fs.writeFile('/out/report.md', 'Déjà vu');
  await agent.kv.set('50%', { done: true });
  await agent.kv.set('500', 1);
  await agent.tools.record('search', 100, 102, { query: 'moss' }, { hits: 3 });
  await agent.tools.record('search', 103, 107, { query: 'fern' }, undefined, 'Timed out');
  await agent.getDatabase().exec(
    `CREATE TABLE fs_whiteout (path TEXT PRIMARY KEY, created_at INTEGER NOT NULL);
       INSERT INTO fs_whiteout VALUES ('/draft.md', 100)`,
  );
  for (const suffix of ['', '-wal']) copyFileSync(live + suffix, path + suffix);
  await agent.close();

  await start(page, site.url);
  await dropPaths(page, path);
  await expect(page.getByRole('alert')).toContainText('-wal');
  await dropPaths(page, `${path}-wal`);
  await entry(page, 'report.md').click();
  await expect(shown(page, 'Text')).toHaveText('Déjà vu');

  await button(page, 'Overlay').click();
  await expect(options(page, 'Overlay changes')).toHaveText([
    '−draft.md',
    '+out',
    '+out/report.md',
  ]);
  await options(page, 'Overlay changes').first().click();
  await expect(page.getByText('A whiteout hides /draft.md')).toBeVisible();

  await button(page, 'Tool calls').click();
  await expect(page.getByRole('row', { name: 'search' }).getByRole('cell')).toHaveText([
    'search',
    '2',
    '1',
    '3.0 s',
  ]);
  await button(page, 'Failed').click();
  await expect(options(page, 'Tool calls')).toHaveText([/search failed4\.0 s/]);
  await expect(page.getByRole('alert')).toHaveText('Timed out');

  const run = async (sql: string) => {
    await page.getByRole('textbox', { name: 'SQL' }).fill(sql);
    await page.keyboard.press('Control+Enter');
  };
  await button(page, 'SQL').click();
  await run('WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n');
  await button(page, 'Cancel').click();
  await expect(page.getByText('The query was cancelled')).toBeVisible({ timeout: 5000 });

  await button(page, 'Save to this browser').click();
  await expect(options(page, 'Images')).toHaveText([/In this browser/]);
  await page.reload();
  await run('DELETE FROM kv_store');
  await expect(page.getByRole('alert')).toContainText(/read/i);
  await run('SELECT key FROM kv_store ORDER BY key');
  await expect(page.getByRole('cell')).toHaveText(['50%', '500']);
  await button(page, 'Keys').click();
  await page.getByLabel('Keys that start with').fill('50%');
  await expect(options(page, 'Keys')).toHaveCount(1);
  await expect(shown(page, 'Text')).toContainText('"done": true');
});

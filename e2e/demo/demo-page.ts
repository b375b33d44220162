import { fileURLToPath } from 'node:url';
import type { Page } from '@playwright/test';
import { expect, test } from '../support/fixtures.ts';

/** A made-up agent run, in the layout that SWE-agent writes. */
export const RUN = {
  history: [
    { role: 'system', content: 'You fix builds.' },
    { role: 'user', content: 'Why does the build fail?' },
    {
      role: 'assistant',
      content: 'Let me **look**.',
      tool_calls: [
        {
          id: 'c1',
          type: 'function',
          function: { name: 'bash', arguments: '{"command":"make all"}' },
        },
      ],
    },
    { role: 'tool', content: 'zlib.h: no such file', tool_call_ids: ['c1'] },
    { role: 'assistant', content: 'A header is missing.' },
  ],
};

export const turns = (page: Page) => page.getByRole('article');
export const turn = (page: Page, number: number) =>
  page.getByRole('article', { name: `Turn ${number}:` });
export const contexts = (page: Page) =>
  page.getByRole('listbox', { name: 'Contexts', exact: true }).getByRole('option');
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const welcome = (page: Page) =>
  page.getByRole('heading', { name: 'Read and branch agent runs' });

export async function start(page: Page, url: string) {
  await page.goto(url);
  await expect(welcome(page)).toBeVisible();
}

export async function drop(page: Page, name: string, content: unknown) {
  const text = typeof content === 'string' ? content : JSON.stringify(content);
  await page.evaluate(
    ({ name, text }) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(
        new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }),
      );
    },
    { name, text },
  );
}

export async function startWithRun(page: Page, url: string) {
  await start(page, url);
  await drop(page, 'run.traj', RUN);
  await expect(turns(page)).toHaveCount(5);
}

export async function addTurn(page: Page, text: string) {
  await page.getByLabel('New turn').fill(text);
  await button(page, 'Add turn').click();
  await expect(turns(page).last()).toContainText(text);
}

export async function choose(page: Page, menu: string, item: string) {
  await button(page, menu).click();
  await page.getByRole('menu').getByText(item).click();
}

export const fixture = (name: string) =>
  fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
export const entry = (page: Page, name: string) =>
  page.getByRole('treeitem', { name, exact: true });
export const shown = (page: Page, name: 'Text' | 'Diff' | 'Bytes') =>
  page.getByRole('document', { name });
export const options = (page: Page, list: string) =>
  page.getByRole('listbox', { name: list, exact: true }).getByRole('option');

/** Drops files or folders from the disk, as a file manager does. */
export async function dropPaths(page: Page, ...files: string[]) {
  const devTools = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    const data = { items: [], files, dragOperationsMask: 1 };
    await devTools.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
  }
}

/** Fills the one text field of a dialog, and submits it. */
export async function answer(page: Page, text: string, action: string) {
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('textbox').fill(text);
  await dialog.getByRole('button', { name: action, exact: true }).click();
  await expect(dialog).toBeHidden();
}

/** The path of the file that `start` downloads. */
export async function downloaded(page: Page, start: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent('download'), start()]);
  const path = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

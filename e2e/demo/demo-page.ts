import type { Page } from '@playwright/test';
import { expect } from '../support/fixtures.ts';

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

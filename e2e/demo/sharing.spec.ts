import { serveWorkspace } from '../../packages/node-adapter/src/index.ts';
import { expect, test } from './demo-test.ts';
import {
  addTurn,
  button,
  choose,
  drop,
  RUN,
  start,
  startWithRun,
  turn,
  turns,
} from './demo-page.ts';

test('two tabs update each other, and one goes on when the other closes', async ({
  page,
  context,
  site,
}) => {
  await startWithRun(page, site.url);
  const second = await context.newPage();
  await second.goto(page.url());
  await addTurn(second, 'From the second tab.');
  await expect(turn(page, 6)).toContainText('From the second tab.');
  await addTurn(page, 'From the first tab.');
  await expect(turn(second, 7)).toContainText('From the first tab.');
  await page.close();
  await addTurn(second, 'On my own.');
  await expect(turn(second, 8)).toContainText('On my own.');
});

test('a remote workspace needs its token, and a link alone connects to nothing', async ({
  page,
  context,
  site,
}) => {
  const server = await serveWorkspace(test.info().outputPath('store'), {
    port: 0,
    token: 'sesame',
  });
  try {
    await start(page, site.url);
    await choose(page, 'Workspace', 'Connect to a server');
    await page.getByLabel('Address').fill(server.url);
    await page.getByLabel('Token').fill('wrong');
    await button(page, 'Connect').click();
    await expect(page.getByRole('dialog').getByRole('alert')).toContainText(/token/i);
    await page.getByLabel('Token').fill('sesame');
    await button(page, 'Connect').click();
    await expect(page.getByText('It is stored at ws://')).toBeVisible();
    await drop(page, 'run.traj', RUN);
    await expect(turns(page)).toHaveCount(5);
    expect(page.url()).not.toContain('sesame');

    const second = await context.newPage();
    const sockets: string[] = [];
    second.on('websocket', (socket) => sockets.push(socket.url()));
    await second.goto(page.url());
    await button(second, 'Connect…').click();
    expect(sockets).toEqual([]);
    await second.getByLabel('Token').fill('sesame');
    await button(second, 'Connect').click();
    await page.reload();
    await addTurn(second, 'Over the socket.');
    await expect(turn(page, 6)).toContainText('Over the socket.');
  } finally {
    await server.close();
  }
});

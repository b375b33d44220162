import { onTestFinished } from 'vitest';
import { connectCxdb, connectWorkspace, serveWorkspace } from '../../index.ts';
import { scratchFolder } from '../../test-support/scratch-folder.ts';

export const TOKEN = 'sésame, ouvre-toi';

export async function startServer(options = {}, folder = scratchFolder()) {
  const server = await serveWorkspace(folder, { port: 0, token: TOKEN, ...options });
  onTestFinished(() => server.close());
  return server;
}

export async function closedAfterwards<T extends { close(): unknown }>(opening: Promise<T>) {
  const client = await opening;
  onTestFinished(async () => void (await client.close()));
  return client;
}

export const cxdbClient = ({ port }) => closedAfterwards(connectCxdb(`tcp://127.0.0.1:${port}`));

export const workspaceClient = ({ port }, options = {}) =>
  closedAfterwards(connectWorkspace(`ws://127.0.0.1:${port}`, { token: TOKEN, ...options }));

import { workspaceConformance } from '@offshoot/core/workspace/conformance/index.ts';
import { describe, test } from 'vitest';
import { connectWorkspace, openWorkspace } from '../index.ts';
import { scratchFolder } from '../test-support/scratch-folder.ts';
import { startServer, TOKEN } from './test-support/servers.ts';

const places = {
  'in Node': () => {
    const folder = scratchFolder();
    return () => openWorkspace(folder);
  },
  'over TCP': async () => {
    const { port } = await startServer();
    return () => connectWorkspace(`tcp://127.0.0.1:${port}`);
  },
  'over WebSocket, with a new server for each opening': () => {
    const folder = scratchFolder();
    let server;
    return async () => {
      await server?.close();
      server = await startServer({}, folder);
      return connectWorkspace(server.url, { token: TOKEN });
    };
  },
};

describe.each(Object.entries(places))('a workspace %s', (_, create) => {
  for (const { name, run } of workspaceConformance(create)) test(name, run);
});

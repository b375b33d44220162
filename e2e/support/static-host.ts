import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import type { Site } from './site.ts';

const BASE = '/some/path/';
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** The plainest of hosts: a folder under a sub-path, with no special header and no type for wasm. */
export async function hostFolder(folder: string): Promise<Site> {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url!, 'http://localhost');
    const name = pathname.slice(BASE.length) || 'index.html';
    const body =
      pathname.startsWith(BASE) && (await readFile(join(folder, name)).catch(() => null));
    const type = TYPES[extname(name)] ?? 'application/octet-stream';
    // Nothing may come from the HTTP cache once the host is gone.
    response.writeHead(body ? 200 : 404, { 'content-type': type, 'cache-control': 'no-store' });
    response.end(body || '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${BASE}`,
    folder,
    close: async () => server.close().closeAllConnections(),
  };
}

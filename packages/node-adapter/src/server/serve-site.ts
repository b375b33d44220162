import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join, sep } from 'node:path';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { listenOn } from './listen.ts';

const ADDRESS = '127.0.0.1';
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.wasm': 'application/wasm',
};

/** Read at the start, so that no request's path ever reaches the filesystem. */
function readSite(folder: string): Map<string, { type: string; body: Uint8Array }> {
  if (!existsSync(join(folder, 'index.html'))) {
    throw new OffshootError('EIO', `${folder} has no built demo. Run \`npm run build\` first.`);
  }
  return new Map(
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).flatMap((name) => {
      const type = TYPES[extname(name)];
      const path = `/${name.replaceAll(sep, '/')}`;
      return type ? [[path, { type, body: readFileSync(join(folder, name)) }]] : [];
    }),
  );
}

/** Serves a small static site on loopback. */
export async function serveSite(
  folder: string,
  port: number,
): Promise<{ url: string; close(): Promise<void> }> {
  const files = readSite(folder);
  const server = createServer(({ method, url = '' }, response) => {
    if (method !== 'GET' && method !== 'HEAD') {
      response.writeHead(405, { allow: 'GET, HEAD' }).end();
      return;
    }
    const path = url.replace(/\?.*/, '');
    const file = files.get(path === '/' ? '/index.html' : path);
    const headers = { 'content-type': file?.type ?? 'text/plain', 'cache-control': 'no-cache' };
    response.writeHead(file ? 200 : 404, headers).end(file?.body ?? 'Not found.\n');
  });
  return {
    url: `http://${ADDRESS}:${await listenOn(server, ADDRESS, port)}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

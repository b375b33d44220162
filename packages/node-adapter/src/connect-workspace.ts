import { once } from 'node:events';
import { connect } from 'node:net';
import { checkOptions, invalid } from '@offshoot/core/base/arguments.ts';
import { messageOf, OffshootError } from '@offshoot/core/base/errors.ts';
import type { Dial } from '@offshoot/core/protocol/binary/byte-socket.ts';
import {
  connectThrough,
  webSocketDial,
  type ConnectOptions,
} from '@offshoot/core/protocol/binary/connect.ts';
import { openCxdbClient } from '@offshoot/core/protocol/binary/cxdb-client.ts';
import type { CxdbClient } from '@offshoot/core/protocol/binary/cxdb-types.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';

const KEEP_ALIVE_MS = 30_000;

function tcpDial(text: string): Dial {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.port)
    throw invalid("A server's address", 'like tcp://127.0.0.1:9009', text.replace(/\?.*/s, ''));
  const server = `tcp://${url.host}`;
  const place = { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) };
  return async (signal) => {
    const socket = connect({
      ...place,
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: KEEP_ALIVE_MS,
    });
    // A close event follows.
    socket.on('error', () => undefined);
    try {
      await once(socket, 'connect', { signal });
    } catch (cause) {
      socket.destroy();
      const message = `Cannot connect to ${server} (${messageOf(cause)}). Check the address, and that the server is running.`;
      throw new OffshootError('ECLOSED', message, { cause });
    }
    return {
      get bufferedBytes() {
        return socket.writableLength;
      },
      send: (bytes) => void socket.write(bytes),
      listen(receive, fail) {
        socket.on('data', (chunk) =>
          receive(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length)),
        );
        socket.on('close', () =>
          fail(new OffshootError('ECLOSED', `The connection to ${server} was lost.`)),
        );
      },
      close: () => void socket.destroy(),
    };
  };
}

async function dialOf(url: string | URL, options: ConnectOptions): Promise<Dial> {
  checkOptions(options);
  if (/^tcp:/i.test(String(url))) return tcpDial(String(url));
  const { WebSocket } = await import('ws');
  return webSocketDial(WebSocket as unknown as typeof globalThis.WebSocket, url, options);
}

/**
 * Opens the workspace of `offshoot serve` or of a Durable Object, by a ws://, wss:// or tcp:// URL.
 * A lost connection is made again, and an append that was in flight happens exactly once.
 */
export async function connectWorkspace(
  url: string | URL,
  options: ConnectOptions = {},
): Promise<Workspace> {
  return connectThrough(await dialOf(url, options), options);
}

/** Connects with CXDB's own messages, which a CXDB server answers too. `tag` names the client. */
export async function connectCxdb(
  url: string | URL,
  options: ConnectOptions & { tag?: string } = {},
): Promise<CxdbClient> {
  return openCxdbClient(await dialOf(url, options), options.tag ?? 'offshoot', options);
}

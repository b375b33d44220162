import { checkOptions, invalid } from '../../base/arguments.ts';
import { hasCode, messageOf, OffshootError } from '../../base/errors.ts';
import { cancellation } from '../../base/steps.ts';
import type { Workspace } from '../../workspace/api.ts';
import { createWorkspaceClient } from '../client.ts';
import { reconnectingPort } from '../reconnect.ts';
import { SOCKET_TIMEOUT_MS, greet, type Dial } from './byte-socket.ts';
import { FrameLink } from './frame-link.ts';
import { subprotocolsFor } from './handshake.ts';
import { openWebSocket } from './web-socket.ts';

const RETRY_MS = { first: 25, most: 2000 };

/** The options of `connectWorkspace`. */
export interface ConnectOptions {
  /** The server's secret. A function is asked before each connection, for tokens that expire. */
  token?: string | (() => string | Promise<string>);
  /** How long calls wait for a server that is silent or away. Defaults to 30,000. */
  timeoutMs?: number;
  /** Gives up on the first connection. */
  signal?: AbortSignal;
}

type WebSocketClass = new (url: string, protocols: string[]) => WebSocket;

/**
 * Opens the workspace of `offshoot serve` or of a Durable Object, over WebSocket. A lost connection
 * is made again, and an append that was in flight happens exactly once.
 *
 * ```ts
 * const workspace = await connectWorkspace('wss://example.com/workspaces/ada', { token });
 * ```
 */
export async function connectWorkspace(
  url: string | URL,
  options: ConnectOptions = {},
): Promise<Workspace> {
  checkOptions(options);
  if (typeof WebSocket === 'undefined') {
    throw new OffshootError(
      'ENOTSUP',
      "There is no WebSocket here. In Node, import connectWorkspace from 'offshoot/node'.",
    );
  }
  return connectThrough(webSocketDial(WebSocket, url, options), options);
}

export function webSocketDial(
  Socket: WebSocketClass,
  url: string | URL,
  { token }: ConnectOptions,
): Dial {
  const text = String(url).replace(/^http(s?):/i, 'ws$1:');
  if (!/^wss?:\/\//i.test(text) || !URL.canParse(text)) {
    // The rest may hold a token, which has no place in an error.
    throw invalid("A server's address", 'a ws:// or wss:// URL', text.replace(/\?.*/s, ''));
  }
  const address = new URL(text);
  address.hash = '';
  const server = `${address.protocol}//${address.host}${address.pathname}`;
  return async (signal) => {
    const protocols = subprotocolsFor(typeof token === 'function' ? await token() : token);
    if (signal.aborted) throw cancellation(signal);
    try {
      return await openWebSocket(new Socket(address.href, protocols), server, signal);
    } catch (cause) {
      if (cause instanceof OffshootError) throw cause;
      throw new OffshootError('EACCES', `Cannot connect to ${server}: ${messageOf(cause)}`, {
        cause,
      });
    }
  };
}

/** The async API over any way to open a socket. */
export async function connectThrough(
  dial: Dial,
  { timeoutMs = SOCKET_TIMEOUT_MS, signal = new AbortController().signal }: ConnectOptions,
): Promise<Workspace> {
  if (!(timeoutMs > 0)) throw invalid('`timeoutMs`', 'above zero', timeoutMs);
  // Half, so that there is time to try another connection before the calls give up.
  const open = (stop: AbortSignal): Promise<FrameLink> => openLink(dial, timeoutMs / 2, stop);
  const redial = async (stop: AbortSignal): Promise<FrameLink> => {
    for (let waitMs = RETRY_MS.first; ; waitMs = Math.min(waitMs * 2, RETRY_MS.most)) {
      // At random, so that a restarted server's clients do not all come at once.
      await sleep(waitMs * (0.5 + Math.random() / 2), stop);
      try {
        return await open(stop);
      } catch (error) {
        if (stop.aborted || hasCode(error, 'EACCES', 'EFORMAT')) throw error;
      }
    }
  };
  return createWorkspaceClient(reconnectingPort(await open(signal), { dial: redial, timeoutMs }));
}

/** Resolves once the server has answered, since a refusal comes after the socket has opened. */
function openLink(dial: Dial, timeoutMs: number, signal: AbortSignal): Promise<FrameLink> {
  return greet(
    dial,
    { timeoutMs, signal },
    (socket) =>
      new Promise((resolve, reject) => {
        const link = new FrameLink(socket, timeoutMs);
        link.listen((replies) => replies.length > 0 && resolve(link), reject);
        link.send([]);
      }),
  );
}

function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, ms);
    signal.addEventListener('abort', wake);
  });
}

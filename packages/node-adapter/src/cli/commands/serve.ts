import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { isLoopback } from '../../server/access.ts';
import { atMostOneOf, numberOption, textOption, type Command } from '../command.ts';

export const serveCommand: Command<[store: string]> = {
  name: 'serve',
  operands: ['STORE'],
  summary: 'Serve a store over TCP and WebSocket',
  details:
    "Speaks CXDB's protocol and the workspace API on one port, until Ctrl-C. Creates the store if " +
    'there is none. WebSocket clients need the token or an allowed origin. On loopback, a token ' +
    'is made and printed if none is given.',
  options: {
    port: { value: 'N', help: 'The port: 9009 by default, and 0 for any free one' },
    host: { value: 'ADDRESS', help: 'Listen there instead of 127.0.0.1, which needs a token' },
    token: { value: 'TEXT', help: "WebSocket clients' secret. Default: $OFFSHOOT_TOKEN" },
    origin: { value: 'URL', repeats: true, help: 'Let pages of this origin in without the token' },
    'allow-tcp': { help: 'Take plain TCP, which has no token, on any address' },
    'no-tcp': { help: 'Take no plain TCP, even on loopback' },
    'read-only': { help: 'Refuse every write' },
  },
  async run([store], given, terminal) {
    atMostOneOf(given, 'allow-tcp', 'no-tcp');
    const host = textOption(given, 'host');
    const isLocal = host === undefined || host === 'localhost' || isLoopback(host);
    const givenToken = textOption(given, 'token') ?? (process.env.OFFSHOOT_TOKEN || undefined);
    const madeToken =
      givenToken === undefined && isLocal ? randomBytes(16).toString('hex') : undefined;
    const token = givenToken ?? madeToken;
    const tcp = given['allow-tcp'] ? true : given['no-tcp'] ? false : undefined;
    // Loaded here, so that the other commands start without the server's code.
    const { serveWorkspace } = await import('../../server/serve-workspace.ts');
    const server = await serveWorkspace(store, {
      host,
      port: numberOption(given, 'port'),
      token,
      origins: (given.origin ?? []) as string[],
      tcp,
      readOnly: given['read-only'] === true,
    });
    try {
      terminal.warnOf((await server.workspace.info()).repairs);
      await server.workspace.close();
      await terminal.print([
        `Listening on ${server.url.replace('ws://', '')}`,
        ...((tcp ?? isLocal) ? [`TCP        ${server.url.replace('ws:', 'tcp:')}`] : []),
        ...(token ? [`WebSocket  ${server.url}/${madeToken ? `?token=${madeToken}` : ''}`] : []),
      ]);
      const { signal } = terminal.task;
      if (!signal.aborted) await once(signal, 'abort');
    } finally {
      await server.close();
    }
  },
};

import { lookup } from 'node:dns/promises';
import { isIPv6 } from 'node:net';
import { checkOptions, invalid } from '@offshoot/core/base/arguments.ts';
import { createWorkspaceClient } from '@offshoot/core/protocol/client.ts';
import { localPort } from '@offshoot/core/protocol/local.ts';
import { workspaceService } from '@offshoot/core/protocol/operations.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { openFolderHost, type WorkspaceOptions } from '../open-workspace.ts';
import { servedPlatform } from '../platform.ts';
import { attempt } from '../system-error.ts';
import { accessAt, type AccessOptions } from './access.ts';
import { Listener } from './listener.ts';

/** CXDB's. */
export const DEFAULT_PORT = 9009;

/** The options of `serveWorkspace`. */
export interface ServeOptions extends WorkspaceOptions, AccessOptions {
  /** Defaults to 9009. With 0 the system chooses. */
  port?: number;
  /** Defaults to 127.0.0.1. Any address but loopback needs `token` or `tcp`. */
  host?: string;
}

/** A running server. */
export interface WorkspaceServer extends AsyncDisposable {
  /** Its WebSocket address, without the token. Plain TCP is on the same port. */
  readonly url: string;
  readonly port: number;
  /** The served workspace, for this process. Like any client, it reads no path, and closing it leaves the server running. */
  readonly workspace: Workspace;
  /** Answers the calls under way, hangs up, and closes the workspace. */
  close(): Promise<void>;
}

/**
 * Serves the workspace in a folder over TCP and WebSocket, and creates it if there is none.
 *
 * ```ts
 * const server = await serveWorkspace('./my-agent', { port: 9009, token });
 * ```
 */
export async function serveWorkspace(
  path: string,
  options: ServeOptions = {},
): Promise<WorkspaceServer> {
  checkOptions(options);
  const {
    host: name = '127.0.0.1',
    port: wanted = DEFAULT_PORT,
    token,
    origins,
    tcp,
    ...storage
  } = options;
  // To Node, an empty host means every address.
  if (!name) throw invalid('A host', 'an address or a name', name);
  const { address } = await attempt(`find the address of ${name}`, () => lookup(name));
  const listener = new Listener(accessAt(address, { token, origins, tcp }));
  // First, so that a port in use leaves no new store behind.
  const port = await listener.listen(address, wanted);
  const host = await openFolderHost(path, servedPlatform, storage).catch(async (error: unknown) => {
    await listener.close();
    throw error;
  });
  const service = workspaceService(host);
  listener.serve(service);

  let workspace: Workspace | undefined;
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closing ??= Promise.all([listener.close(), workspace?.close()]).then(() => host.close()));
  return {
    url: `ws://${isIPv6(address) ? `[${address}]` : address}:${port}`,
    port,
    // On demand, since a lone client's calls run without waiting for others.
    get workspace() {
      return (workspace ??= createWorkspaceClient(localPort(service, () => undefined)));
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}

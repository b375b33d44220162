import { copyValue } from '../base/plain-value.ts';
import type { Workspace } from '../workspace/api.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import { createWorkspaceClient } from './client.ts';
import type { Reply, Request } from './messages.ts';
import { serveWorkspace } from './server.ts';

/** The async API on a host in the same thread. */
export function connectLocally(host: WorkspaceHost): Workspace {
  let toHost: (requests: Request[]) => void;
  let toClient: (replies: Reply[]) => void;
  const close = (): void => undefined;
  serveWorkspace(host, {
    // Results share bytes with the cache, which the caller must not be able to change.
    send: (replies) => toClient(copyValue(replies, { trusted: true }) as Reply[]),
    listen: (receive) => void (toHost = receive),
    close,
  });
  return createWorkspaceClient({
    send: (requests) => toHost(requests),
    listen: (receive) => void (toClient = receive),
    close,
  });
}

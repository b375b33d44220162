import { copyValue } from '../base/plain-value.ts';
import type { Workspace } from '../workspace/api.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import { createWorkspaceClient } from './client.ts';
import type { ClientPort, Reply, Request } from './messages.ts';
import { workspaceService } from './operations.ts';
import { serve } from './server.ts';
import type { Served, Service } from './service.ts';

/** The async API on a host in the same thread. */
export function connectLocally(host: WorkspaceHost): Workspace {
  return createWorkspaceClient(localPort(workspaceService(host)));
}

/** A port to a service in the same thread, which closing it closes unless `leave` is given. */
export function localPort<Host extends Served>(
  service: Service<Host>,
  leave?: () => void,
): ClientPort {
  let toHost: (requests: Request[]) => void;
  let toClient: (replies: Reply[]) => void;
  const close = (): void => undefined;
  serve(
    service,
    {
      // Results share bytes with the cache, which the caller must not be able to change.
      send: (replies) => toClient(copyValue(replies, { trusted: true }) as Reply[]),
      listen: (receive) => void (toHost = receive),
      close,
    },
    leave,
  );
  return {
    send: (requests) => toHost(requests),
    listen: (receive) => void (toClient = receive),
    close,
  };
}

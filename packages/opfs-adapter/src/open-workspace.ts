import { createWorkspaceClient } from '@offshoot/core/protocol/client.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { connect } from './connect.ts';
import { disposable } from './disposable.ts';
import { checkOpenOptions } from './open-options.ts';
import { placeOf } from './place.ts';
import type { WorkspaceOptions } from './worker-messages.ts';

/**
 * Opens a workspace, from a page or a worker. Any string is a name. Any number of tabs may have it
 * open: the first starts a worker that serves them all, and another takes over when that one ends.
 * Rejects with `ENOTSUP` without OPFS, and `ENOSPC` without space.
 *
 * ```ts
 * const workspace = await openWorkspace('my-agent');
 * ```
 */
export async function openWorkspace(
  name: string,
  options: WorkspaceOptions = {},
): Promise<Workspace> {
  const place = placeOf('workspace', name);
  checkOpenOptions(options);
  return disposable(createWorkspaceClient(await connect(place, { ...options })));
}

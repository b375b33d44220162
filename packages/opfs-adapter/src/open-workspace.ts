import { invalid } from '@offshoot/core/base/arguments.ts';
import { createWorkspaceClient } from '@offshoot/core/protocol/client.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { portOver } from './message-port.ts';
import { startWorker } from './start-worker.ts';
import type { WorkspaceOptions } from './worker-messages.ts';
import { checkWorkspaceName } from './workspace-folder.ts';

/**
 * Opens a workspace in a worker of its own, from a page or from another worker. Any string is a
 * name. Rejects with `ENOTSUP` without OPFS, `ENOSPC` without space, and `ELOCKED` if another tab
 * has it open.
 *
 * ```ts
 * const workspace = await openWorkspace('my-agent');
 * ```
 */
export async function openWorkspace(
  name: string,
  options: WorkspaceOptions = {},
): Promise<Workspace> {
  checkWorkspaceName(name);
  checkOptions(options);
  const { port1, port2 } = new MessageChannel();
  const worker = await startWorker({ kind: 'serve-workspace', name, options, port: port2 });
  return createWorkspaceClient(portOver(port1, worker));
}

function checkOptions(options: unknown): void {
  if (typeof options !== 'object' || !options) throw invalid('The options', 'an object', options);
  const { fallback = 'memory' } = options as { fallback?: unknown };
  if (fallback !== 'memory') throw invalid('`fallback`', '"memory" or absent', fallback);
}

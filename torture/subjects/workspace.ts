// The workspace through its async API, with and without what lies outside the turn store.
import { connectLocally } from '@offshoot/core/protocol/local.ts';
import { openWorkspaceHost, type WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import type { Workspace } from 'offshoot';
import type { Step, Subject } from '../subject.ts';
import { callOn } from './file-steps.ts';
import { linesOf, WorkspaceModel, type WorkspaceView } from './workspace-model.ts';

/** Checkpoints and the index cache come early, so that short plans reach them. */
const TUNING = { checkpointBytes: 3000, indexCacheTurns: 3 };

async function run(workspace: Workspace, { call, args }: Step): Promise<unknown> {
  const [owner, ...path] = call.split('.');
  if (owner !== 'context') return callOn(workspace, call, args);
  const [id, ...rest] = args;
  const context = await workspace.context(id as number);
  const [draft] = await context.drafts();
  return callOn({ ...context, draft }, path.join('.'), rest);
}

async function viewOf(host: WorkspaceHost): Promise<string> {
  await Promise.all([host.files.load(), host.loadImageIfAny(), host.loadStateIfAny()]);
  const { store, files, state } = host;
  const { tree } = store.engine.state.tables;
  const rows = Array.from({ length: tree.count }, (_, index) => index + 1);
  const view: WorkspaceView = {
    contexts: store
      .contexts()
      .map(({ id, headId }) => [
        id,
        headId,
        store.drafts(id).map(({ text }) => text),
        linesOf(files.value.at({ contextId: id })),
      ]),
    turns: rows
      .filter((row) => tree.isKept(row))
      .map((row) => store.turn(tree.idOf(row)))
      .map(({ id, parentId, value }) => [id, parentId, value, linesOf(files.value.at(id))]),
    keys: state.loaded?.kv.list().map(({ key, value }) => [key, value]) ?? [],
    tools: state.loaded?.tools.list({ order: 'oldest' }).map(({ name }) => name) ?? [],
  };
  return JSON.stringify(view);
}

export function workspaceSubject(name: 'turns' | 'workspace'): Subject {
  return {
    name,
    hasChecksums: (deviceName) => !deviceName.includes('.db'),
    createModel: () => new WorkspaceModel(name === 'workspace'),
    async open(volume) {
      const openBlob = (): never => {
        throw new Error('No plan has a blob.');
      };
      const host = await openWorkspaceHost(volume, { persistent: true, openBlob }, TUNING);
      const workspace = connectLocally(host);
      return {
        run: (step) => run(workspace, step),
        view: () => viewOf(host),
        verify: () => workspace.verify(),
        close: () => workspace.close(),
      };
    },
  };
}

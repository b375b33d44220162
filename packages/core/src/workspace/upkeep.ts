// Verifying and compacting the three engines of a workspace as one.
import { toHex } from '../base/bytes.ts';
import { hasCode } from '../base/errors.ts';
import { reportOf, type Problem, type VerifyReport } from '../base/problem.ts';
import type { Steps, TaskOptions } from '../base/steps.ts';
import type { Orbital } from '../orbital/types.ts';
import { compactStore } from '../turns/compaction.ts';
import type { StoreState } from '../turns/store-state.ts';
import type { CompactOptions, CompactReport } from '../turns/types.ts';
import { verifyOpenStore } from '../turns/verify.ts';
import { FILES_IMAGE, STATE_DATABASE } from './file-names.ts';
import type { WorkspaceHost } from './host.ts';

export async function verifyOpenWorkspace(
  host: WorkspaceHost,
  task: TaskOptions,
): Promise<VerifyReport> {
  const store = await host.run(verifyOpenStore(host.store.engine.state), task);
  return reportOf([...store.problems, ...(await checkOtherEngines(host, task, store.ok))]);
}

/** The roots are worth checking only if the turns that name them are whole. */
async function checkOtherEngines(
  host: WorkspaceHost,
  task: TaskOptions,
  checksRoots: boolean,
): Promise<Problem[]> {
  const files = await unlessDamaged(FILES_IMAGE, async () => {
    await host.loadImageIfAny();
    const report = await host.image.loaded?.verify(task);
    return [
      ...(report?.problems ?? []),
      ...(checksRoots
        ? await host.run(checkRoots(host.store.engine.state, host.image.loaded), task)
        : []),
    ];
  });
  const state = await unlessDamaged(STATE_DATABASE, async () => {
    await host.loadStateIfAny();
    return (await host.state.loaded?.verify?.(task))?.problems ?? [];
  });
  return [...files, ...state];
}

/** An engine that is too damaged to open is a finding like any other. */
export async function unlessDamaged(
  file: string,
  check: () => Promise<Problem[]>,
): Promise<Problem[]> {
  try {
    return await check();
  } catch (error) {
    if (!hasCode(error, 'ECORRUPT', 'EFORMAT')) throw error;
    return [{ severity: 'error', file, message: error.message }];
  }
}

export function* checkRoots(state: StoreState, image: Orbital | undefined): Steps<Problem[]> {
  const problems: Problem[] = [];
  for (let row = 1; row <= state.tables.tree.count; row++) {
    const { tree, roots, blobs } = state.tables;
    const root = tree.isKept(row) ? roots.rootOf(row) : undefined;
    if (!root) continue;
    if (!image?.hasRoot(toHex(root)) && !blobs.lists(root)) {
      const message = `The files of turn ${tree.idOf(row)} are in neither ${FILES_IMAGE} nor the pack.`;
      // A CXDB client may attach a tree that lives elsewhere.
      problems.push({ severity: image ? 'error' : 'warning', file: FILES_IMAGE, message });
    }
    yield { phase: 'Checking roots', done: row, total: tree.count };
  }
  return problems;
}

/** The turns go first, since they say which files are still wanted. */
export async function compactWorkspace(
  host: WorkspaceHost,
  task: TaskOptions,
  options: CompactOptions,
): Promise<CompactReport> {
  const bytesBefore = host.info().fileBytes;
  const report = await host.run(compactStore(host.store.engine, options), task);
  await host.loadImageIfAny();
  if (host.image.loaded) {
    await host.run(host.files.value.releaseUnused(), task);
    await host.image.loaded.compact(task);
  }
  await host.loadStateIfAny();
  await host.state.loaded?.compact?.(task);
  return { ...report, bytesBefore, bytesAfter: host.info().fileBytes };
}

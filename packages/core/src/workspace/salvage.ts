// Verifying and recovering work on a volume, since a damaged workspace does not open.
import { fromHex, toHex } from '../base/bytes.ts';
import { reportOf, type Problem, type VerifyReport } from '../base/problem.ts';
import { runSteps, type TaskOptions } from '../base/steps.ts';
import type { Device, Volume } from '../device/device.ts';
import type { FormatModule } from '../fs/image.ts';
import { formatModule } from '../inspect/formats.ts';
import { openOrbital } from '../orbital/index.ts';
import { openEngine } from '../turns/engine.ts';
import { recoverTurns, verifyTurnStore } from '../turns/salvage.ts';
import type { RecoverReport } from '../turns/types.ts';
import { FILES_IMAGE, STATE_DATABASE, STATE_WAL, WORKSPACE_FILE_NAMES } from './file-names.ts';
import { checkRoots, unlessDamaged } from './upkeep.ts';

interface Part {
  name: string;
  format: FormatModule;
  device: Device;
  wal?: Device;
}

const PARTS = [
  [FILES_IMAGE, 'orbital'],
  [STATE_DATABASE, 'agentfs'],
] as const;

/** Checks the turns, files, keys and tool calls of a workspace that is not open. Changes nothing. */
export async function verifyWorkspace(
  volume: Volume,
  task: TaskOptions = {},
): Promise<VerifyReport> {
  const problems = [
    ...(await verifyTurnStore(volume, task)).problems,
    ...(await forEachPart(
      volume,
      async ({ format, device, ...part }) =>
        (await format.verify(device, { ...task, ...part })).problems,
    )),
  ];
  return reportOf(
    reportOf(problems).ok ? [...problems, ...(await missingRoots(volume, task))] : problems,
  );
}

/** Copies all that is whole into an empty volume. If the call fails, `to` has no workspace. */
export async function recoverWorkspace(
  from: Volume,
  to: Volume,
  task: TaskOptions = {},
): Promise<RecoverReport> {
  const report = await recoverTurns(from, to, task);
  try {
    const problems = await forEachPart(from, async ({ format, device, ...part }) => {
      const target = await to.open(part.name, { create: true });
      try {
        const { problems, replacedRoots = {} } = await format.recover(device, target, {
          ...task,
          ...part,
        });
        await replaceRoots(to, replacedRoots);
        return problems;
      } catch (error) {
        target.truncate(0);
        throw error;
      } finally {
        target.close();
      }
    });
    return {
      ...report,
      problems: [...report.problems, ...problems, ...(await missingRoots(to, task))],
    };
  } catch (error) {
    await Promise.allSettled(WORKSPACE_FILE_NAMES.map((name) => to.remove(name)));
    throw error;
  }
}

/** A turn that lost some of its files keeps the others, which have a root of their own. */
async function replaceRoots(volume: Volume, replaced: Record<string, string>): Promise<void> {
  if (Object.keys(replaced).length === 0) return;
  const { state } = await openEngine(volume, {});
  try {
    state.write(({ tree, roots }) => {
      for (let row = 1; row <= tree.count; row++) {
        const root = roots.rootOf(row);
        const rest = root && replaced[toHex(root)];
        if (rest) roots.attach(row, fromHex(rest));
      }
    });
  } finally {
    state.close();
  }
}

async function forEachPart(
  volume: Volume,
  visit: (part: Part) => Promise<Problem[]>,
): Promise<Problem[]> {
  const names = await volume.list();
  let problems: Problem[] = [];
  for (const [name, format] of PARTS.filter(([name]) => names.includes(name))) {
    const device = await volume.open(name);
    const wal =
      format === 'agentfs' && names.includes(STATE_WAL) ? await volume.open(STATE_WAL) : undefined;
    try {
      if (device.size === 0) continue;
      const part = { name, format: await formatModule(format), device, wal };
      problems = problems.concat(await unlessDamaged(name, () => visit(part)));
    } finally {
      device.close();
      wal?.close();
    }
  }
  return problems;
}

async function missingRoots(volume: Volume, task: TaskOptions): Promise<Problem[]> {
  const device = (await volume.list()).includes(FILES_IMAGE)
    ? await volume.open(FILES_IMAGE)
    : undefined;
  try {
    const image = device?.size
      ? await openOrbital(device, { name: FILES_IMAGE, readOnly: true })
      : undefined;
    const { state } = await openEngine(volume, {});
    try {
      return await runSteps(checkRoots(state, image), task);
    } finally {
      state.storage.devices.close();
    }
  } finally {
    device?.close();
  }
}

// Verifying and recovering work on a volume, since a damaged store does not open.
import { OffshootError } from '../base/errors.ts';
import type { VerifyReport } from '../base/problem.ts';
import { runSteps, type TaskOptions } from '../base/steps.ts';
import { loadCodecs, type Codecs } from '../codec/codecs.ts';
import type { Volume } from '../device/device.ts';
import {
  FILES_IMAGE,
  isTurnStore,
  STATE_DATABASE,
  STORE_FILE_NAMES,
  TABLE_FILES,
} from './file-names.ts';
import { DAMAGE_ADVICE, Findings } from './findings.ts';
import { stageFiles, type TableFiles } from './storage/staged-file.ts';
import { Storage } from './storage/storage.ts';
import { openStoreDevices } from './storage/store-devices.ts';
import { TableCopier } from './table-copier.ts';
import { Tables } from './tables/tables.ts';
import type { RecoverReport } from './types.ts';
import { verifyFiles } from './verify.ts';

async function withFiles<T>(
  volume: Volume,
  use: (files: TableFiles, codecs: Codecs, findings: Findings) => Promise<T>,
): Promise<T> {
  const codecs = await loadCodecs();
  const devices = await openStoreDevices(volume, true);
  try {
    const findings = new Findings('salvage');
    const options = { isRelaxed: false, checkpointBytes: Infinity };
    return await use(new Storage(devices, codecs, findings, options).files, codecs, findings);
  } finally {
    devices.close();
  }
}

/** Checks every record and payload of a store that is not open. Changes nothing. */
export function verifyTurnStore(volume: Volume, options?: TaskOptions): Promise<VerifyReport> {
  return withFiles(volume, (...opened) => runSteps(verifyFiles(...opened), options));
}

/**
 * Copies all that is whole into a new store, with the same ids, and leaves the source as it is.
 * A turn whose payload is lost becomes a tombstone. If the call fails, `to` has no store.
 */
export async function recoverTurnStore(
  from: Volume,
  to: Volume,
  options?: TaskOptions,
): Promise<RecoverReport> {
  const leftOut = (await from.list()).filter((name) =>
    [FILES_IMAGE, STATE_DATABASE].includes(name),
  );
  const report = await recoverTurns(from, to, options);
  for (const file of leftOut) {
    const message = `${file} is not copied, since it is no part of the turn store. Use recoverWorkspace.`;
    report.problems.push({ severity: 'error', file, message });
  }
  return report;
}

export async function recoverTurns(
  from: Volume,
  to: Volume,
  options?: TaskOptions,
): Promise<RecoverReport> {
  if (isTurnStore(await to.list())) {
    throw new OffshootError(
      'EEXIST',
      'The target holds a store already. Recover into an empty one.',
    );
  }
  return withFiles(from, async (files, codecs, findings) => {
    const source = new Tables(files, codecs);
    await runSteps(source.load(findings), options);
    const devices = await openStoreDevices(to, false);
    const target = new Tables(stageFiles(devices.table), codecs);
    const copier = new TableCopier(
      () => source,
      target,
      codecs,
      (what, cause) => {
        const message = `${what} is lost: ${cause.message.replace(DAMAGE_ADVICE, '').trim()}`;
        findings.problems.push({ severity: 'error', file: TABLE_FILES.pack, message });
      },
    );
    try {
      await runSteps(copier.run(), options);
      for (const file of Object.values(target.files)) file.device.flush();
    } catch (error) {
      devices.close();
      await Promise.allSettled(STORE_FILE_NAMES.map((name) => to.remove(name)));
      throw error;
    }
    devices.close();
    return {
      contexts: target.contexts.count,
      turns: target.tree.count,
      problems: findings.problems,
    };
  });
}

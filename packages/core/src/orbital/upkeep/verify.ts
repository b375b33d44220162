import { Findings } from '../../base/findings.ts';
import { problemAt, reportOf, type Problem, type VerifyReport } from '../../base/problem.ts';
import type { Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { GuardedDevice } from '../../device/guarded-device.ts';
import type { ByteSource } from '../../fs/file-system.ts';
import { Damage } from '../damage.ts';
import type { Checkpoint } from '../store/checkpoint-format.ts';
import { createComponents } from '../store/image-state.ts';
import { checkLength, readChain, replayTail, stateOf, tornTailOf } from '../store/load.ts';
import { DEFAULT_CACHE_BYTES } from '../store/open-store.ts';
import { isUnformatted, readSuperblock } from '../store/superblock.ts';
import { checkObjects } from './check-objects.ts';
import { checkReplay } from './check-replay.ts';

/** Checks the bytes alone, with nothing that an open image has cached. */
export function* verifyImage(
  source: ByteSource,
  name: string,
  codecs: Codecs,
): Steps<VerifyReport> {
  if (source.size > 0 && isUnformatted(source)) {
    return reportOf([
      problemAt('warning', name, 0, 'formatting was cut short. The image holds nothing.'),
    ]);
  }
  const device = new GuardedDevice(source, { name, readOnly: true });
  const components = createComponents(device, name, codecs, DEFAULT_CACHE_BYTES);
  const findings = new Findings(name);
  // Loading and replaying may both meet the same damage.
  const messages = new Set<string>();
  const add = (problem: Problem): void => {
    if (!messages.has(problem.message)) findings.addProblem(problem);
    messages.add(problem.message);
  };

  function* reporting(steps: () => Steps<void>): Steps<void> {
    try {
      yield* steps();
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      add(error.problem);
    }
  }

  yield* reporting(function* () {
    const found = readSuperblock(device, name);
    found.problems.forEach(add);
    const chain = readChain(components, found);
    const state = stateOf(components, found, chain);
    yield* reporting(function* () {
      yield* replayTail(state);
      tornTailOf(state).forEach(add);
      checkLength(state);
    });
    const isWhole = findings.errors === 0;
    yield* checkObjects(state, findings);
    yield* reporting(() => checkReplay(state, chain[0] as Checkpoint, isWhole));
  });
  return reportOf(findings.list());
}

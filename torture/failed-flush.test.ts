import { CrashingVolume } from 'offshoot/testing';
import { expect, test } from 'vitest';
import { create, makePlan, REOPEN, Runner } from './plan.ts';
import { checkOnce } from './simulated/crashes.ts';
import { subjectNamed } from './subjects/index.ts';

/** Two steps that each change the store, with a reopening between them. */
async function planFor(subject) {
  for (let seed = 1; ; seed++) {
    const { steps, views } = await makePlan(subject, seed, 3);
    if (steps[0].call === REOPEN || new Set(views).size < 3) continue;
    const reopen = steps[2];
    return {
      steps: [steps[0], reopen, steps[1], reopen],
      views: [views[0], views[1], views[1], views[2], views[2]],
    };
  }
}

const runTo = async (runner, done) => {
  while (runner.done < done) await runner.next();
};

/** Fails one operation of the first two steps, and opens again with the system's cache intact. */
async function reopenAfterFault(subject, plan, seed, operation) {
  const volume = new CrashingVolume({ seed });
  await create(subject, volume);
  const at = volume.operations + operation;
  volume.failAt(at, 'EIO');
  const runner = new Runner(subject, plan, () => volume);
  await runTo(runner, 2).catch(() => runner.close().catch(() => {}));
  if (volume.operations <= at) return undefined;
  await runner.recover(2);
  return { volume, runner };
}

test.each(['turns', 'tcow', 'orbital', 'agentfs'])(
  '%s does not build on bytes that a failed flush left in the cache',
  async (name) => {
    const subject = subjectNamed(name);
    const plan = await planFor(subject);
    for (let seed = 1; seed <= (name === 'agentfs' ? 1 : 6); seed++) {
      for (
        let operation = 0, trial;
        (trial = await reopenAfterFault(subject, plan, seed, operation));
        operation++
      ) {
        await runTo(trial.runner, plan.steps[2].isVolatile ? 4 : 3);
        await checkOnce({ subject, plan }, trial.volume.reboot(), trial.runner.done, 0);
        await trial.runner.close();
      }
    }
  },
);

test('a TCOW image survives a power cut in the flush that follows a failed one', async () => {
  const subject = subjectNamed('tcow');
  const plan = await planFor(subject);
  let cuts = 0;
  for (let seed = 1; seed <= 6; seed++) {
    for (let operation = 0; operation < 10; operation++) {
      for (let cut = 0; cut < 10; cut++) {
        const trial = await reopenAfterFault(subject, plan, seed, operation);
        if (!trial) break;
        const { volume, runner } = trial;
        volume.crashAt(volume.operations + cut);
        await runTo(runner, 4).catch(() => cuts++);
        await checkOnce({ subject, plan }, volume.reboot(), 0, 4);
      }
    }
  }
  expect(cuts).toBeGreaterThan(100);
});

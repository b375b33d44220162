// A restart is not a power cut: the next writer reads bytes that are in the system's cache alone.
import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { MemoryVolume, OffshootError, type Volume } from 'offshoot';
import { CrashingVolume } from 'offshoot/testing';
import { create, REOPEN, Runner, type Plan } from '../plan.ts';
import type { Subject } from '../subject.ts';
import { watched } from '../watched-volume.ts';
import { checkOnce, withCrashes } from './crashes.ts';
import { passFault } from './faults.ts';

/** The acknowledged writes after a restart that are followed by crashes. */
const WRITES_AFTER = 2;

interface Campaign {
  subject: Subject;
  plan: Plan;
  random: SeededRandom;
  /** How many of the crashes within one step are checked. */
  crashesInStep: number;
}

/** How a writer ends: whether the operation fails, and how many it performs from there until it is killed. */
const ENDINGS = [
  { name: 'an error and a closing', fails: true, killedAfter: Infinity },
  { name: 'an error and a kill', fails: true, killedAfter: 1 },
  { name: 'a kill', fails: false, killedAfter: 0 },
];

/** The volume of a writer that changes nothing from this operation on. */
function killedAt(volume: CrashingVolume, at: number): Volume & { isDead: () => boolean } {
  let isDead = false;
  const checkAlive = (): void => {
    isDead ||= volume.operations >= at;
    if (isDead) throw new OffshootError('EIO', 'The writer was killed.');
  };
  return {
    ...watched(volume, (perform) => {
      checkAlive();
      perform();
    }),
    async remove(name) {
      checkAlive();
      await volume.remove(name);
    },
    isDead: () => isDead,
  };
}

/** Ends the writer at each device operation in turn, opens again, and then cuts the power. Returns how often. */
export async function restartEverywhere(
  subject: Subject,
  plan: Plan,
  seed: number,
  { onlyFlushesOf, crashesInStep = 3 }: { onlyFlushesOf?: string; crashesInStep?: number } = {},
): Promise<number> {
  const campaign = { subject, plan, random: new SeededRandom(seed), crashesInStep };
  let count = 0;
  for (const [operation, what] of (await operationsOf(subject, plan)).entries()) {
    if (onlyFlushesOf !== undefined && what !== `flush of ${onlyFlushesOf}`) continue;
    for (const ending of ENDINGS) {
      try {
        if (await restartAt(campaign, operation, ending)) count++;
      } catch (cause) {
        throw new Error(`After ${ending.name} at operation ${operation}, a ${what}`, { cause });
      }
    }
  }
  return count;
}

async function operationsOf(subject: Subject, plan: Plan): Promise<string[]> {
  const [volume, operations] = [new MemoryVolume(), [] as string[]];
  await create(subject, volume);
  const seen = watched(volume, (perform, kind, name) => {
    operations.push(`${kind} of ${name}`);
    perform();
  });
  const runner = new Runner(subject, plan, () => seen);
  while (!runner.isFinished) await runner.next();
  const inSteps = operations.slice();
  await runner.close();
  return inSteps;
}

/** Returns whether the plan got as far as the operation. */
async function restartAt(
  campaign: Campaign,
  operation: number,
  { fails, killedAfter }: (typeof ENDINGS)[number],
): Promise<boolean> {
  const { subject, plan, random } = campaign;
  const volume = new CrashingVolume({ seed: random.below(2 ** 32) });
  await create(subject, volume);
  const at = volume.operations + operation;
  if (fails) volume.failAt(at, 'EIO');
  const seen = killedAt(volume, at + killedAfter);
  const isMet = (): boolean => seen.isDead() || volume.operations > at;
  const runner = new Runner(subject, plan, () => seen);
  while (!runner.isFinished && !isMet()) await runner.next().catch(passIf(isMet));
  const hasMet = isMet();
  await runner.close().catch(passFault);
  if (hasMet) await goOn(campaign, volume, runner.done);
  return hasMet;
}

function passIf(isMet: () => boolean): (error: unknown) => void {
  return (error) => {
    if (!isMet()) throw error;
    passFault(error);
  };
}

/** The step that was cut off may be there now and gone later, but only until a write is acknowledged. */
async function goOn(campaign: Campaign, volume: CrashingVolume, done: number): Promise<void> {
  const { subject, plan, random } = campaign;
  const { seen, survivors } = withCrashes(volume);
  const runner = new Runner(subject, plan, () => seen, done);
  await runner.recover();
  // Writes in place do not build on each other, so only repeating one makes it safe.
  if (subject.isTornBetween) runner.done = done;
  let sure = Math.min(done, runner.done);
  for (let left = WRITES_AFTER; left > 0 && !runner.isFinished;) {
    const step = plan.steps[runner.done];
    await runner.next();
    for (let count = 0; count < campaign.crashesInStep && survivors.length > 0; count++) {
      const survivor = survivors.splice(random.below(survivors.length), 1)[0] as CrashingVolume;
      await checkOnce(campaign, survivor, sure, runner.done - sure);
    }
    survivors.length = 0;
    if (step?.isVolatile) continue;
    const hasChanged = plan.views[runner.done] !== plan.views[Math.max(sure, done + 1)];
    if (step?.call !== REOPEN || hasChanged) [sure, left] = [runner.done, left - 1];
    await checkOnce(campaign, volume.reboot(), sure, runner.done - sure);
  }
  await runner.close();
}

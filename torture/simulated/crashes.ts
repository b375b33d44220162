import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import type { Volume } from 'offshoot';
import { CrashingVolume } from 'offshoot/testing';
import { create, Runner, type Plan } from '../plan.ts';
import type { Subject } from '../subject.ts';
import { watched, type Watcher } from '../watched-volume.ts';

/** One crash in this many is followed by more, at every operation of its recovery and next step. */
const DEEPER_ONE_IN = 24;

interface Campaign {
  subject: Subject;
  plan: Plan;
  random: SeededRandom;
  /** Stands between the store and its disk. The harness's own test leaves out flushes here. */
  tamper: Watcher | undefined;
}

/** Cuts the power at every device operation of a plan, and after every step. Returns how often. */
export async function crashEverywhere(
  subject: Subject,
  plan: Plan,
  seed: number,
  tamper?: Watcher,
): Promise<number> {
  const volume = new CrashingVolume({ seed });
  await create(subject, volume);
  const campaign = { subject, plan, random: new SeededRandom(seed), tamper };
  const { runner, survivors } = start(campaign, volume, 0);
  let count = 0;
  while (!runner.isFinished) {
    const { done } = runner;
    await runner.next();
    for (const survivor of survivors.splice(0)) count += await check(campaign, survivor, done, 1);
    count += await check(campaign, volume.reboot(), runner.done, 0);
  }
  return count;
}

/** A reboot leaves the running volume alone, so one run yields the crashes at all of its operations. */
export function withCrashes(
  volume: CrashingVolume,
  tamper: Watcher = (perform) => perform(),
): { seen: Volume; survivors: CrashingVolume[] } {
  const survivors: CrashingVolume[] = [];
  const seen = watched(volume, (perform, kind, name) => {
    if (kind === 'flush') survivors.push(volume.reboot());
    tamper(perform, kind, name);
    if (kind !== 'flush') survivors.push(volume.reboot());
  });
  return { seen, survivors };
}

function start(
  { subject, plan, tamper }: Campaign,
  volume: CrashingVolume,
  done: number,
): { runner: Runner; survivors: CrashingVolume[] } {
  const { seen, survivors } = withCrashes(volume, tamper);
  return { runner: new Runner(subject, plan, () => seen, done), survivors };
}

async function check(
  campaign: Campaign,
  volume: CrashingVolume,
  done: number,
  inDoubt: number,
): Promise<number> {
  if (!campaign.random.oneIn(DEEPER_ONE_IN)) return checkOnce(campaign, volume, done, inDoubt);
  const { runner, survivors } = start(campaign, volume, done);
  await runner.recover(inDoubt);
  let count = 1;
  for (const survivor of survivors.splice(0))
    count += await checkOnce(campaign, survivor, done, inDoubt);
  const recovered = runner.done;
  if (!runner.isFinished) await runner.next();
  await runner.close();
  // Closing makes even a volatile step durable, so the plan no longer says what to expect.
  if (campaign.plan.steps[recovered]?.isVolatile) return count;
  for (const survivor of survivors) count += await checkOnce(campaign, survivor, recovered, 1);
  return count + (await checkOnce(campaign, volume.reboot(), runner.done, 0));
}

export async function checkOnce(
  { subject, plan }: Pick<Campaign, 'subject' | 'plan'>,
  volume: CrashingVolume,
  done: number,
  inDoubt: number,
): Promise<number> {
  const runner = new Runner(subject, plan, () => volume, done);
  await runner.recover(inDoubt);
  await runner.close();
  return 1;
}

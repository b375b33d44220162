import { hasCode } from '@offshoot/core/base/errors.ts';
import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { CrashingVolume } from 'offshoot/testing';
import { create, REOPEN, Runner, type Plan } from '../plan.ts';
import type { Subject } from '../subject.ts';
import { checkOnce } from './crashes.ts';

/** The steps after a fault that are each followed by a crash. */
const STEPS_AFTER = 3;

/** Fails each device operation of a plan in turn, with `EIO` and with `ENOSPC`. Returns how many. */
export async function failEverywhere(subject: Subject, plan: Plan, seed: number): Promise<number> {
  for (let operation = 0, count = 0; ; operation++) {
    for (const code of ['EIO', 'ENOSPC'] as const) {
      const trial = await Trial.start(subject, plan, seed);
      const at = trial.volume.operations + operation;
      trial.volume.failAt(at, code);
      if (
        !(await trial.run(() => trial.volume.operations > at, `${code} at operation ${operation}`))
      )
        return count;
      count++;
    }
  }
}

/** Leaves little or no room before each step of a plan in turn. Returns how often it ran out. */
export async function fillEverywhere(subject: Subject, plan: Plan, seed: number): Promise<number> {
  const random = new SeededRandom(seed);
  let count = 0;
  for (let first = 0; first < plan.steps.length; first++) {
    const trial = await Trial.start(subject, plan, seed);
    while (trial.runner.done < first) await trial.runner.next();
    trial.volume.quotaBytes = trial.volume.usedBytes + random.pick([0, 100, 5000, 30_000]);
    if (await trial.run(() => false, `a quota from step ${first} on`)) count++;
  }
  return count;
}

class Trial {
  volume: CrashingVolume;
  runner: Runner;
  readonly #campaign: { subject: Subject; plan: Plan };
  #failures = 0;

  constructor(subject: Subject, plan: Plan, volume: CrashingVolume) {
    this.#campaign = { subject, plan };
    this.volume = volume;
    this.runner = new Runner(subject, plan, () => this.volume);
  }

  static async start(subject: Subject, plan: Plan, seed: number): Promise<Trial> {
    const volume = new CrashingVolume({ seed });
    await create(subject, volume);
    return new Trial(subject, plan, volume);
  }

  /** Returns whether the plan met the fault. */
  async run(isPastFault: () => boolean, fault: string): Promise<boolean> {
    try {
      let hasMet = false;
      while (!this.runner.isFinished && !hasMet) hasMet = !(await this.#step()) || isPastFault();
      for (let left = STEPS_AFTER; hasMet && left > 0; left--) {
        await checkOnce(
          this.#campaign,
          this.volume.reboot(),
          this.runner.done,
          left === STEPS_AFTER ? 1 : 0,
        );
        if (!this.runner.isFinished && !(await this.#step())) left = STEPS_AFTER + 1;
      }
      await this.runner.close().catch(passFault);
      return hasMet;
    } catch (cause) {
      throw new Error(`With ${fault}`, { cause });
    }
  }

  /** Returns false if the step fails. The store is then ready to take it again. */
  async #step(): Promise<boolean> {
    const { runner } = this;
    const { subject, plan } = this.#campaign;
    const isFull = this.volume.quotaBytes !== Infinity;
    try {
      await runner.next();
      return true;
    } catch (error) {
      passFault(error);
      if (++this.#failures > 2)
        throw new Error('It still fails after a restart.', { cause: error });
      if (isFull && this.#failures > 1)
        throw new Error('It still fails with room.', { cause: error });
      const hasClosed = plan.steps[runner.done]?.call === REOPEN;
      if (this.#failures === 1 && !hasClosed && (isFull || runner.session)) {
        // The failed call has changed nothing, and the store still reads.
        const view = await (await runner.open()).view();
        const [before = '', after = ''] = plan.views.slice(runner.done);
        if (view !== before && !subject.isTornBetween?.(view, before, after))
          throw runner.mismatch(view);
        this.volume.quotaBytes = Infinity;
        return false;
      }
      // A store may refuse to go on after a failed flush, as long as a restart mends it.
      const next = this.volume.reboot();
      await runner.close().catch(passFault);
      this.volume = next;
      next.quotaBytes = isFull ? next.usedBytes : Infinity;
      await runner.recover();
      next.quotaBytes = Infinity;
      return false;
    }
  }
}

export function passFault(error: unknown): void {
  if (!hasCode(error, 'EIO', 'ENOSPC')) throw error;
}

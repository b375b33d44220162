import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { makePlan } from '../plan.ts';
import type { Subject } from '../subject.ts';
import type { Job } from './victim.ts';

const PLAN_STEPS = 150;

/** Starts a victim, and kills it when it stalls or `afterMs` after its first report. Gives its last report. */
export type Kill = (job: Job, afterMs: number) => Promise<number>;

/** Kills `count` victims for each subject before their plans end. Half stall, and half are running. */
export async function killRepeatedly(
  subjects: readonly Subject[],
  seed: number,
  count: number,
  kill: Kill,
): Promise<void> {
  const outcomes = await Promise.allSettled(
    subjects.map(async (subject) => {
      const random = new SeededRandom(seed);
      for (let [killed, round] = [0, 0]; killed < count; round++) {
        const plan = await makePlan(subject, seed + round, PLAN_STEPS);
        const job = {
          subject: subject.name,
          place: `${subject.name}-${round}`,
          plan,
          isNew: true,
          done: 0,
        };
        for (; job.done < PLAN_STEPS; job.isNew = false) {
          const stalls = killed < count && killed % 2 === 0;
          // The last victim is left to finish, since it checks what the one before it left.
          const afterMs = stalls || killed >= count ? Infinity : random.below(12);
          job.done = await kill({ ...job, stallAt: stalls ? random.below(30) : Infinity }, afterMs);
          if (job.done < PLAN_STEPS) killed++;
        }
      }
    }),
  );
  for (const [index, outcome] of outcomes.entries()) {
    if (outcome.status === 'rejected')
      throw new Error(`With ${subjects[index]?.name ?? ''}`, { cause: outcome.reason });
  }
}

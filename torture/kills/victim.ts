import type { Volume } from 'offshoot';
import { create, Runner, type Plan } from '../plan.ts';
import { subjectNamed } from '../subjects/index.ts';
import { watched } from '../watched-volume.ts';

/** What a process or worker is to do until it is killed. */
export interface Job {
  subject: string;
  /** The folder or workspace that holds the store. */
  place: string;
  plan: Plan;
  isNew: boolean;
  /** The steps that the one before it acknowledged. */
  done: number;
  /** The device operation after which it stands still, so that the kill comes inside a commit. */
  stallAt: number;
}

export interface Surroundings {
  connect(): Promise<Volume>;
  /** Must not return before the killer is certain to learn of it. */
  report(done: number): void;
  stall(): void;
}

/** Checks what the last victim left, and then goes on with the plan. */
export async function live(job: Job, surroundings: Surroundings): Promise<void> {
  const subject = subjectNamed(job.subject);
  let operationsLeft = Infinity;
  const connect = async (): Promise<Volume> =>
    watched(await surroundings.connect(), (perform) => {
      perform();
      if (operationsLeft-- === 0) surroundings.stall();
    });
  if (job.isNew) await create(subject, await connect());
  const runner = new Runner(subject, job.plan, connect, job.done);
  await runner.recover();
  operationsLeft = job.stallAt;
  for (surroundings.report(runner.done); !runner.isFinished; surroundings.report(runner.done))
    await runner.next();
}

import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import type { Volume } from 'offshoot';
import type { Session, Step, Subject } from './subject.ts';

export const REOPEN = 'reopen';

/** A workload. `views[n]` is what the store holds after `n` steps. */
export interface Plan {
  steps: Step[];
  views: string[];
}

export async function makePlan(subject: Subject, seed: number, length: number): Promise<Plan> {
  const [random, model] = [new SeededRandom(seed), await subject.createModel()];
  const plan: Plan = { steps: [], views: [model.view()] };
  while (plan.steps.length < length) {
    const isLast = plan.steps.length === length - 1;
    plan.steps.push(isLast || random.oneIn(12) ? { call: REOPEN, args: [] } : model.step(random));
    plan.views.push(model.view());
  }
  return plan;
}

/** Takes a store through a plan's steps. */
export class Runner {
  session: Session | undefined;
  /** How many steps are acknowledged. */
  done: number;
  readonly #subject: Subject;
  readonly #plan: Plan;
  readonly #connect: () => Promise<Volume> | Volume;

  constructor(subject: Subject, plan: Plan, connect: () => Promise<Volume> | Volume, done = 0) {
    this.#subject = subject;
    this.#plan = plan;
    this.#connect = connect;
    this.done = done;
  }

  get isFinished(): boolean {
    return this.done >= this.#plan.steps.length;
  }

  async open(): Promise<Session> {
    if (this.session) return this.session;
    const volume = await this.#connect();
    try {
      return (this.session = await this.#subject.open(volume));
    } catch (error) {
      await volume.close();
      throw error;
    }
  }

  async next(): Promise<void> {
    const step = this.#plan.steps[this.done] as Step;
    const session = await this.open();
    await (step.call === REOPEN ? this.close() : session.run(step));
    this.done++;
  }

  async close(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.close();
  }

  /**
   * Opens the store after a crash, and throws unless it is whole and holds every acknowledged step,
   * and all or none of the `inDoubt` next ones in turn. The run goes on from what it holds.
   */
  async recover(inDoubt = 1): Promise<void> {
    const session = await this.open();
    const view = await session.view();
    const { ok, problems } = await session.verify();
    if (!ok)
      throw new Error(
        `After ${this.done} steps: ${problems.map(({ message }) => message).join(' ')}`,
      );
    const { steps, views } = this.#plan;
    const durable = steps.slice(0, this.done).findLastIndex((step) => !step.isVolatile) + 1;
    for (let count = Math.min(this.done + inDoubt, steps.length); count >= durable; count--) {
      const isPromised = count === durable || !steps[count - 1]?.isVolatile;
      if (isPromised && views[count] === view) return void (this.done = count);
    }
    for (let count = this.done; count < this.done + inDoubt; count++) {
      const [before = '', after = ''] = views.slice(count);
      if (this.#subject.isTornBetween?.(view, before, after)) return void (this.done = count);
    }
    throw this.mismatch(view, durable);
  }

  mismatch(view: string, count = this.done): Error {
    const wanted = this.#plan.views[count] ?? '';
    let at = 0;
    while (at < view.length && view[at] === wanted[at]) at++;
    const around = (text: string): string => text.slice(Math.max(0, at - 80), at + 160);
    const next = this.#plan.steps[this.done]?.call ?? 'nothing';
    return new Error(
      `After ${this.done} steps, before ${next}, it should hold\n  ${around(wanted)}\nbut holds\n  ${around(view)}`,
    );
  }
}

export async function create(subject: Subject, volume: Volume): Promise<void> {
  await subject.create?.(volume);
  await volume.close();
}

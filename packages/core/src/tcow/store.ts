import { OffshootError } from '../base/errors.ts';
import { cancellation, finish, runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import { closedError, readOnlyError } from '../device/guarded-device.ts';
import type { ImageFile } from './image-file.ts';
import type { Stack } from './stack.ts';
import { WritableLayer } from './writable-layer.ts';

export const MOVING = 'Moving into place';

/** What the parts of an open image share, and the rule that one long change runs at a time. */
export class Store {
  readonly file: ImageFile;
  readonly codecs: Sha256Codecs;
  readonly writable: WritableLayer;
  readonly readOnly: boolean;
  isClosed = false;
  /** Until a write is asked for, closing leaves the device alone. */
  isTouched = false;
  readonly #stack: Stack;
  #finishJob: (() => void) | undefined;

  constructor(
    file: ImageFile,
    stack: Stack,
    codecs: Sha256Codecs,
    { readOnly, memoryBytes }: { readOnly: boolean; memoryBytes: number },
  ) {
    this.file = file;
    this.#stack = stack;
    this.codecs = codecs;
    this.readOnly = readOnly;
    this.writable = new WritableLayer(stack.tree, file, memoryBytes, () => this.beforeChange());
  }

  get stack(): Stack {
    if (this.isClosed) throw closedError(this.file.name);
    return this.#stack;
  }

  beforeChange(): void {
    this.finishJob();
    if (this.isClosed) throw closedError(this.file.name);
    if (this.readOnly) throw readOnlyError(this.file.name);
    this.file.checkWritable();
    this.isTouched = true;
  }

  /** For what writes layers, which a batch could not undo. */
  beforeCommit(): void {
    if (this.writable.isInBatch) {
      throw new OffshootError('EINVAL', 'A TCOW image cannot write a layer inside a batch.');
    }
    this.beforeChange();
    this.writable.contents.interrupt();
  }

  finishJob(): void {
    const finishJob = this.#finishJob;
    this.#finishJob = undefined;
    finishJob?.();
  }

  /**
   * Runs steps between which reads go on. A change that arrives first runs them to their end. Once
   * they reach the phase `MOVING` they have taken effect, and can no longer be cancelled.
   */
  async runJob<T>(steps: Steps<T>, { signal, ...pacing }: TaskOptions = {}): Promise<T> {
    this.finishJob();
    if (signal?.aborted) throw cancellation(signal);
    let outcome: (() => T) | undefined;
    const finishNow = (): void => {
      try {
        const value = finish(steps);
        outcome = () => value;
      } catch (error) {
        outcome = () => {
          throw error;
        };
      }
    };
    const shared = function* (store: Store): Steps<T> {
      try {
        for (;;) {
          store.#finishJob = undefined;
          const step = steps.next();
          if (step.done) return step.value;
          store.#finishJob = finishNow;
          yield step.value;
          if (outcome) return outcome();
          if (signal?.aborted && step.value.phase !== MOVING) throw cancellation(signal);
        }
      } finally {
        if (store.#finishJob === finishNow) store.#finishJob = undefined;
        steps.return(undefined as T);
      }
    };
    return runSteps(shared(this), pacing);
  }
}

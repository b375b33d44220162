import { OffshootError } from '../base/errors.ts';
import { SharedJob } from '../base/shared-job.ts';
import { finish, type Steps } from '../base/steps.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import { closedError, readOnlyError } from '../device/guarded-device.ts';
import type { ImageFile } from './image-file.ts';
import type { Stack } from './stack.ts';
import type { Tree } from './tree.ts';
import { WritableLayer } from './writable-layer.ts';

/** What the parts of an open image share. */
export class Store {
  readonly file: ImageFile;
  readonly codecs: Sha256Codecs;
  readonly writable: WritableLayer;
  readonly readOnly: boolean;
  readonly job = new SharedJob();
  isClosed = false;
  /** Until a write is asked for, closing leaves the device alone. */
  isTouched = false;
  readonly #stack: Stack;
  #isRestacking = false;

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

  /** The files, which are whole between any two steps. */
  get tree(): Tree {
    if (this.isClosed) throw closedError(this.file.name);
    return this.#stack.tree;
  }

  get stack(): Stack {
    if (this.isClosed) throw closedError(this.file.name);
    if (this.#isRestacking) this.job.finish();
    return this.#stack;
  }

  /** Runs steps between which the layers are not whole. Nothing stops them short of their end. */
  *restack(steps: Steps<void>): Steps<void> {
    this.#isRestacking = true;
    try {
      for (let step = steps.next(); !step.done; step = steps.next()) yield step.value;
    } finally {
      finish(steps);
      this.writable.clear();
      this.#isRestacking = false;
    }
  }

  beforeChange(): void {
    this.job.finish();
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
}

import { OffshootError } from '../base/errors.ts';
import { SharedJob } from '../base/shared-job.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import { closedError, readOnlyError } from '../device/guarded-device.ts';
import type { ImageFile } from './image-file.ts';
import type { Stack } from './stack.ts';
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

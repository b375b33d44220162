import { KIB, MIB } from '../base/limits.ts';
import { isBytes } from '../base/plain-value.ts';
import { finish, type Steps } from '../base/steps.ts';
import { piecesOf, sizeOf } from '../fs/content.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { BLOCK_BYTES, paddedSize } from '../tar/header-block.ts';
import { readExactly, type Extent } from './extents.ts';
import type { ImageFile } from './image-file.ts';
import { endOfLayers } from './trailer.ts';

export type Kept = Omit<Extent, 'start'>;

/** What the writable layer holds in memory before larger content goes to the device. */
export const MEMORY_BYTES = 32 * MIB;
/** Smaller content always stays in memory. */
const MIN_SPILLED_BYTES = 32 * KIB;
const MAX_SLACK_BYTES = 64 * MIB;

/**
 * Keeps the bytes of the writable layer. Past the memory budget they spill into the image, between
 * the last layer and the trailer, where no reader looks. Each piece is laid out as a tar member, so
 * that a flush usually finds a large file in its place already.
 */
export class ContentStore {
  readonly #file: ImageFile;
  readonly #budgetBytes: number;
  readonly #countHeld: () => number;
  readonly #staged = new WeakMap<object, { kept: Kept; round: number }>();
  #heldBytes = 0;
  #uncountedBytes = 0;
  #spill: { start: number; end: number } | undefined;
  #round = 0;

  /** `countHeld` adds up the memory that is still in use, without what has been overwritten. */
  constructor(file: ImageFile, budgetBytes: number, countHeld: () => number) {
    this.#file = file;
    this.#budgetBytes = budgetBytes;
    this.#countHeld = countHeld;
  }

  /** Where the spilled bytes end, if there are any. */
  get spillEnd(): number | undefined {
    return this.#spill?.end;
  }

  keep(content: Uint8Array | ByteSource): Kept {
    const staged = this.#staged.get(content);
    if (staged?.round === this.#round) return staged.kept;
    const size = sizeOf(content);
    if (!this.#fitsInMemory(size)) return finish(this.#spillOut(content));
    const source = new Uint8Array(size);
    if (isBytes(content)) source.set(content);
    else readExactly(content, source, 0);
    this.#uncountedBytes += size;
    return { source, at: 0, size };
  }

  /** If a flush takes the space in the meantime, `keep` reads the content again. */
  *stage(content: ByteSource): Steps<ByteSource> {
    const { size } = content;
    if (this.#fitsInMemory(size)) return content;
    const round = this.#round;
    const steps = this.#spillOut(content);
    while (round === this.#round) {
      const step = steps.next();
      if (step.done) {
        const staged: ByteSource = { size, read: (into, at) => content.read(into, at) };
        this.#staged.set(staged, { kept: step.value, round });
        return staged;
      }
      yield step.value;
    }
    return content;
  }

  /** Stops all staging, before something else writes to the space after the layers. */
  interrupt(): void {
    this.#round++;
  }

  clear(): void {
    this.#heldBytes = this.#uncountedBytes = 0;
    this.#spill = undefined;
  }

  #fitsInMemory(size: number): boolean {
    const budget = this.#budgetBytes;
    const fits = (): boolean => this.#heldBytes + this.#uncountedBytes + size <= budget;
    if (size < Math.min(MIN_SPILLED_BYTES, budget) || fits()) return true;
    if (this.#uncountedBytes < budget / 4) return false;
    this.#heldBytes = this.#countHeld();
    this.#uncountedBytes = 0;
    return fits();
  }

  *#spillOut(content: Uint8Array | ByteSource): Steps<Kept> {
    const { device, trailer } = this.#file;
    const size = sizeOf(content);
    const start = this.#spill?.start ?? endOfLayers(trailer.layers);
    const at = (this.#spill?.end ?? start) + BLOCK_BYTES;
    const end = at + paddedSize(size);
    // Moving the trailer costs a flush, so each move leaves room for more.
    this.#file.makeRoom(end, Math.min(at - start, MAX_SLACK_BYTES));
    this.#spill = { start, end };
    let done = 0;
    for (const piece of piecesOf(content, MIB)) {
      device.write(piece, at + done);
      done += piece.length;
      yield { phase: 'Writing', done, total: size };
    }
    return { source: device, at, size };
  }
}

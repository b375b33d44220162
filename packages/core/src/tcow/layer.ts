import type { ByteSource } from '../fs/file-system.ts';
import type { LayerRecord } from './trailer.ts';
import type { Step } from './tree.ts';
import type { TcowChangeCounts } from './types.ts';

export type Delta = ReadonlyMap<string, Step>;

/** A stored layer. Files read through it, so that they follow when compaction moves it. */
export class Layer {
  readonly record: LayerRecord;
  /** What it did to the union of the layers below it. */
  delta: Delta = new Map();
  readonly #device: ByteSource;
  #counts: TcowChangeCounts | undefined;

  constructor(device: ByteSource, record: LayerRecord) {
    this.#device = device;
    this.record = record;
  }

  /** Milliseconds since 1970, or 0 if the trailer states no valid time. */
  get createdAt(): number {
    return Date.parse(this.record.createdAt) || 0;
  }

  get counts(): TcowChangeCounts {
    return (this.#counts ??= countChanges(this.delta));
  }

  read(into: Uint8Array, at: number): number {
    return this.#device.read(into, this.record.offset + at);
  }
}

export function countChanges(delta: Delta): TcowChangeCounts {
  const counts = { added: 0, changed: 0, deleted: 0 };
  for (const { before, after } of delta.values()) {
    const was = before !== undefined && before.inode.type !== 'directory';
    const is = after !== undefined && after.inode.type !== 'directory';
    if (was || is) counts[was && is ? 'changed' : is ? 'added' : 'deleted']++;
  }
  return counts;
}

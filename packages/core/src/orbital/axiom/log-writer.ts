import { NO_BYTES } from '../../base/bytes.ts';
import { hasCode } from '../../base/errors.ts';
import { KIB } from '../../base/limits.ts';
import type { Codecs } from '../../codec/codecs.ts';
import type { ByteRange } from '../../fs/image.ts';
import type { BlockService } from '../blocks/block-service.ts';
import { objectRecord } from '../content/object-index.ts';
import { Writer } from '../encoding/cursor.ts';
import { writeWitness } from './witness.ts';
import {
  FRAME_MAGIC,
  frameHeader,
  headerCrc,
  randomId,
  type Extent,
  type LogPosition,
} from './frames.ts';
import type { LogSource } from './log-reader.ts';

/** Small enough that taking one is a small step in the image's size. */
export const EXTENT_BYTES = 16 * KIB;
const NOWHERE: ByteRange = { offset: 0, size: 0 };

/** Appends frames to the log's extents. */
export class LogWriter implements LogSource {
  readonly blocks: BlockService;
  readonly codecs: Codecs;
  readonly logId: number;
  readonly extents: Extent[];
  position: LogPosition;
  /** The last frame that is known to be durable. */
  durableNumber: number;
  /** Whether the extent may hold leftovers after `position`. */
  hasDebris = false;
  readonly #frame = new Writer();

  constructor(source: LogSource, extents: Extent[], position: LogPosition, durableNumber: number) {
    this.blocks = source.blocks;
    this.codecs = source.codecs;
    this.logId = source.logId;
    this.extents = extents;
    this.position = position;
    this.durableNumber = durableNumber;
  }

  /** The unused end of the last extent. */
  get rest(): ByteRange {
    const { offset, size } = this.extents.at(-1) as Extent;
    return { offset: this.position.offset, size: offset + size - this.position.offset };
  }

  /** Writes one commit, without a flush. If it throws, the log is as it was. */
  append(records: Uint8Array, entries: Uint8Array, firstSequence: number): void {
    this.clearDebris();
    // Every extent keeps room for the frame that leads on.
    const neededBytes = 2 * frameHeader.size + records.length + entries.length;
    const next = neededBytes > this.rest.size ? this.#allocate(neededBytes) : undefined;
    this.hasDebris = true;
    let { position } = this;
    if (next) {
      position = this.#write(position, NO_BYTES, NO_BYTES, 0, next);
      writeWitness(this.blocks, this.logId, this.durableNumber, next);
    }
    this.position = this.#write(position, records, entries, next?.size ?? 0);
    if (next) this.extents.push({ ...next, firstSequence });
    this.hasDebris = false;
  }

  flush(): void {
    this.blocks.flush();
    this.durableNumber = this.position.number;
  }

  clearDebris(): void {
    if (this.hasDebris) this.blocks.zero(this.rest);
    this.hasDebris = false;
  }

  #allocate(neededBytes: number): ByteRange {
    try {
      return this.blocks.allocate(Math.max(neededBytes, EXTENT_BYTES));
    } catch (error) {
      if (!hasCode(error, 'ENOSPC')) throw error;
      return this.blocks.allocate(neededBytes);
    }
  }

  /** A new extent's first frame is padded to fill it, so that zeros always follow the log's end. */
  #write(
    { offset, number, crc }: LogPosition,
    records: Uint8Array,
    entries: Uint8Array,
    paddedBytes: number,
    next = NOWHERE,
  ): LogPosition {
    const frame = this.#frame;
    frame.length = frameHeader.size;
    frame.append(records);
    frame.append(entries);
    const size = frame.length;
    frameHeader.write(frame.bytes, 0, {
      magic: FRAME_MAGIC,
      logId: this.logId,
      offset,
      number: number + 1,
      durableNumber: this.durableNumber,
      nonce: randomId(),
      previousCrc: crc,
      objects: records.length / objectRecord.size,
      entriesBytes: entries.length,
      nextOffset: next.offset,
      nextSize: next.size,
      bodyCrc: this.codecs.crc32(frame.view(frameHeader.size)),
    });
    frame.claim(Math.max(0, paddedBytes - size));
    this.blocks.write(frame.view().fill(0, size), offset);
    return {
      offset: next.offset || offset + size,
      number: number + 1,
      crc: headerCrc(frame.bytes, 0),
    };
  }
}

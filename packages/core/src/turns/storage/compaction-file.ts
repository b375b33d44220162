import { assert } from '../../base/errors.ts';
import { MIB } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { checksummed, fixedBytes, struct, u32, u64, u8 } from '../../codec/layout.ts';
import { readRange, type Device } from '../../device/device.ts';
import { shrink } from '../../device/shrink.ts';
import { writeAgain } from '../../device/write-again.ts';
import { COMPACTION_FILE, TABLE_NAMES } from '../file-names.ts';
import type { Findings } from '../findings.ts';
import { Signature, SIGNATURE_BYTES } from './signature.ts';

const signature = new Signature(COMPACTION_FILE, 'OFSHCMPT');
const FIRST_EXTENT_AT = 512;
/** The system takes about a millisecond to free each MiB. */
const SHRINK_BYTES = 8 * MIB;

/** Written last. Once it is durable, this file is the store's content until it is copied back. */
const seal = checksummed({
  signature: fixedBytes(SIGNATURE_BYTES),
  listAt: u64,
  listLength: u32,
  listCrc: u32,
});

/** Extents lie back to back in the order of the list. */
const extentRecord = struct({ file: u8, length: u32 });

interface Extent {
  /** Where it belongs in its table file. */
  start: number;
  length: number;
  /** Where it is in the compaction file. */
  at: number;
}

/**
 * Holds the next version of every table file, interleaved in one device. A volume cannot rename,
 * so this is how they are all replaced at one moment.
 */
export class CompactionFile {
  readonly #device: Device;
  readonly #list: { file: number; length: number }[] = [];
  readonly #extents: Extent[][] = TABLE_NAMES.map(() => []);
  #end = FIRST_EXTENT_AT;

  constructor(device: Device) {
    this.#device = device;
  }

  /** Returns the file's content if it was sealed. Anything else is an abandoned attempt. */
  static openSealed(
    device: Device,
    codecs: Codecs,
    findings: Findings,
  ): CompactionFile | undefined {
    const header = readRange(device, 0, seal.size);
    if (!signature.starts(header) || !seal.isIntact(header, 0)) return undefined;
    const { listAt, listLength, listCrc } = seal.read(header, 0);
    const list = readRange(device, listAt, listLength);
    const sealed = new CompactionFile(device);
    if (codecs.crc32(list) === listCrc) {
      for (let at = 0; at < list.length; at += extentRecord.size) {
        const { file, length } = extentRecord.read(list, at);
        if (file < TABLE_NAMES.length) sealed.#addExtent(file, length);
      }
      if (sealed.#end === listAt) return sealed;
    }
    findings.damage(COMPACTION_FILE, listAt, 'the list of an unfinished compaction is damaged.');
    return undefined;
  }

  /** One table file's part, as a device that can only be appended to. */
  part(file: number): Device {
    const sizeOf = (): number => this.#sizeOf(file);
    return {
      get size() {
        return sizeOf();
      },
      read: (into, at) => this.#read(file, into, at),
      write: (bytes, at) => {
        assert(at === sizeOf(), 'compaction to append only');
        this.#device.write(bytes, this.#end);
        this.#addExtent(file, bytes.length);
      },
      truncate: () => assert(false, 'compaction to append only'),
      flush: () => this.#device.flush(),
      close: () => undefined,
    };
  }

  seal(codecs: Codecs): void {
    const list = new Uint8Array(this.#list.length * extentRecord.size);
    this.#list.forEach((extent, at) => extentRecord.write(list, at * extentRecord.size, extent));
    this.#device.write(list, this.#end);
    this.#device.flush();
    const place = { listAt: this.#end, listLength: list.length, listCrc: codecs.crc32(list) };
    this.#device.write(seal.encode({ signature: signature.bytes, ...place }), 0);
    this.#device.flush();
  }

  #sizeOf(file: number): number {
    const last = this.#extents[file]?.at(-1);
    return last ? last.start + last.length : 0;
  }

  #addExtent(file: number, length: number): void {
    this.#extents[file]?.push({ start: this.#sizeOf(file), length, at: this.#end });
    this.#list.push({ file, length });
    this.#end += length;
  }

  #read(file: number, into: Uint8Array, from: number): number {
    const extents = this.#extents[file] ?? [];
    let [low, high] = [0, extents.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((extents[middle] as Extent).start <= from) low = middle;
      else high = middle;
    }
    let count = 0;
    for (let extent = extents[low]; extent && count < into.length; extent = extents[++low]) {
      const skipped = from + count - extent.start;
      const part = into.subarray(count, count + Math.max(0, extent.length - skipped));
      count += this.#device.read(part, extent.at + skipped);
    }
    return count;
  }
}

/** Makes the seal that was found durable, or its absence. It decides which files a commit adds to. */
export function vouchForSeal(device: Device): void {
  writeAgain(device, 0, seal.size);
  device.flush();
}

/** The seal goes first, since a sealed file that has lost its end would count as damaged. */
export function* eraseCompaction(device: Device): Steps<void> {
  if (device.size > SHRINK_BYTES) {
    device.write(new Uint8Array(seal.size), 0);
    device.flush();
  }
  yield* shrink(device, 0, SHRINK_BYTES, 'Erasing');
}

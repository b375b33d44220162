import type { Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { u32 } from '../../codec/layout.ts';
import type { StagedFile } from '../storage/staged-file.ts';
import {
  isPackRecordIntact,
  packRecordSize,
  readPackHeader,
  type PackHeader,
} from './pack-record.ts';
import { PACK_MAGIC, packHeader } from './records.ts';
import { Scanner } from './scanner.ts';

/** Bounds the checksumming of a pack that is full of false headers. */
const MOST_FALSE_STARTS = 1000;

export interface PackVisitor {
  /** The header and the record are valid during the call only. */
  record(header: PackHeader, at: number, record: Uint8Array, isIntact: boolean): void;
  /** Bytes that belong to no record, with whole records after them. */
  gap?(at: number, length: number): void;
}

/** Walks the pack with no index, and returns where its last record ends. */
export function* scanPack(
  pack: StagedFile,
  from: number,
  codecs: Codecs,
  visitor: PackVisitor,
): Steps<number> {
  const scanner = new Scanner(pack);
  let [end, falseStarts] = [from, 0];
  for (let at = from; at + packRecordSize(0) <= pack.size;) {
    const progress = scanner.progress(at);
    if (progress) yield progress;
    const start = scanner.seek(at, packHeader.size);
    const isMagic = u32.read(scanner.bytes, start) === PACK_MAGIC;
    const sizes = isMagic ? readPackHeader(scanner.bytes.subarray(start)) : undefined;
    const record = sizes && scanner.view(at, packRecordSize(sizes.storedSize));
    const isIntact = record !== undefined && isPackRecordIntact(record, codecs);
    if (record && (isIntact || at === end)) {
      if (at > end) visitor.gap?.(end, at - end);
      visitor.record(packHeader.read(record, 0), at, record, isIntact);
      end = at + record.length;
    } else if (record && ++falseStarts > MOST_FALSE_STARTS) {
      // Giving up must not make the rest look like a tail to cut off.
      return pack.size;
    }
    // A damaged record may misstate its length, so the search goes on inside it.
    at = isIntact ? end : at + 1;
  }
  return end;
}

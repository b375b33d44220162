import type { ByteBuffer } from '../../base/byte-buffer.ts';
import { equalBytes } from '../../base/bytes.ts';
import { hasCode } from '../../base/errors.ts';
import { MAX_PAYLOAD_BYTES } from '../../base/limits.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { u32, type RecordOf } from '../../codec/layout.ts';
import { Compression, PACK_MAGIC, PACK_VERSION, packHeader } from './records.ts';

export type PackHeader = RecordOf<typeof packHeader>;
type Sizes = Pick<PackHeader, 'compression' | 'size' | 'storedSize'>;

export function packRecordSize(storedSize: number): number {
  return packHeader.size + storedSize + u32.size;
}

/** Checked before anything is allocated for a record. */
export function arePlausible({ compression, size, storedSize }: Sizes): boolean {
  if (Math.max(size, storedSize) > MAX_PAYLOAD_BYTES) return false;
  return compression === Compression.none ? size === storedSize : compression === Compression.zstd;
}

export function readPackHeader(bytes: Uint8Array): PackHeader | undefined {
  if (bytes.length < packHeader.size || packHeader.get.magic(bytes, 0) !== PACK_MAGIC)
    return undefined;
  const header = packHeader.read(bytes, 0);
  return header.version === PACK_VERSION && arePlausible(header) ? header : undefined;
}

export function isPackRecordIntact(record: Uint8Array, codecs: Codecs): boolean {
  const end = record.length - u32.size;
  return codecs.crc32(record.subarray(0, end)) === u32.read(record, end);
}

/** Fills `record`, which has the size for `stored`. */
export function writePackRecord(
  record: Uint8Array,
  { compression, size, storedSize, hash }: Omit<PackHeader, 'magic' | 'version'>,
  stored: Uint8Array,
  codecs: Codecs,
): void {
  const header = { magic: PACK_MAGIC, version: PACK_VERSION, compression, size, storedSize, hash };
  packHeader.write(record, 0, header);
  record.set(stored, packHeader.size);
  const end = record.length - u32.size;
  u32.write(record, end, codecs.crc32(record.subarray(0, end)));
}

/** An intact record's payload, within `record` or `scratch`, unless it is not what its hash says. */
export function unpack(
  record: Uint8Array,
  scratch: ByteBuffer,
  codecs: Codecs,
): Uint8Array | undefined {
  const { compression, size, hash } = packHeader.read(record, 0);
  const stored = record.subarray(packHeader.size, record.length - u32.size);
  let payload = stored;
  try {
    if (compression !== Compression.none) {
      codecs.decompress(stored, scratch.reset(size));
      payload = scratch.take();
    }
  } catch (error) {
    if (hasCode(error, 'ECORRUPT')) return undefined;
    throw error;
  }
  return equalBytes(codecs.blake3(payload), hash) ? payload : undefined;
}

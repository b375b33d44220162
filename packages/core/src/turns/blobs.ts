import { hexHash } from '../base/arguments.ts';
import { fromHex } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { Compression } from './tables/records.ts';
import type { Tables } from './tables/tables.ts';
import type { BlobInfo } from './types.ts';

function noBlob(hash: string): never {
  throw new OffshootError('ENOENT', `There is no blob ${hash}.`);
}

export function readBlob({ blobs }: Tables, hash: string): Uint8Array {
  return blobs.read(fromHex(hexHash('A hash', hash))) ?? noBlob(hash);
}

export function describeBlob({ blobs }: Tables, given: string): BlobInfo {
  const hash = hexHash('A hash', given);
  const { size, storedSize, compression } = blobs.header(fromHex(hash)) ?? noBlob(hash);
  return {
    hash,
    size,
    storedSize,
    compression: compression === Compression.zstd ? 'zstd' : 'none',
  };
}

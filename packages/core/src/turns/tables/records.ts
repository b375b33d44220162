// The records of CXDB's data folder. See docs/turn-store-format.md.
import { checksummed, fixedBytes, struct, u16, u32, u64 } from '../../codec/layout.ts';

const hash = fixedBytes(32);

export const PACK_MAGIC = 0x42534c42;
export const PACK_VERSION = 1;
export const Compression = { none: 0, zstd: 1 } as const;

/** Followed by `storedSize` bytes, and then the CRC-32 of both. */
export const packHeader = struct({
  magic: u32,
  version: u16,
  compression: u16,
  size: u32,
  storedSize: u32,
  hash,
});

export const packIndexRecord = struct({
  hash,
  at: u64,
  size: u32,
  storedSize: u32,
  compression: u16,
  reserved: u16,
});

export const turnRecord = checksummed({
  id: u64,
  parentId: u64,
  depth: u32,
  codec: u32,
  typeTag: fixedBytes(8),
  hash,
  flags: u32,
  createdAt: u64,
});

export const logIndexRecord = struct({ id: u64, at: u64 });

/** Followed by the type's name, and then `metaEnd`. */
export const metaStart = struct({ id: u64, nameLength: u32 });
export const metaEnd = struct({ typeVersion: u32, codec: u32, compression: u32, size: u32 });

export const headRecord = checksummed({
  contextId: u64,
  headId: u64,
  depth: u32,
  flags: u32,
  time: u64,
});

/** CXDB sets no flag, and would count from the lowest bit. */
export const HeadFlag = { deleted: 2 ** 31, dropsLeftBranches: 2 ** 30 } as const;

export const rootRecord = checksummed({ turnId: u64, hash });

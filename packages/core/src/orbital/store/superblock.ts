import { equalBytes } from '../../base/bytes.ts';
import { OffshootError } from '../../base/errors.ts';
import { problemAt, type Problem } from '../../base/problem.ts';
import { checksummed, fixedBytes, u32, u64, type RecordOf } from '../../codec/layout.ts';
import { readRange } from '../../device/device.ts';
import type { ByteSource } from '../../fs/file-system.ts';
import type { ByteRange } from '../../fs/image.ts';
import { BLOCK_BYTES } from '../blocks/allocator.ts';
import type { BlockService } from '../blocks/block-service.ts';
import { Damage } from '../damage.ts';
import { isOrbital, MAGIC, SUPERBLOCK_OFFSETS } from '../detect.ts';
import { hash256, NO_ADDRESS } from '../encoding/address.ts';

export const VERSION = 1;

const layout = checksummed({
  magic: fixedBytes(MAGIC.length),
  version: u32,
  blockBytes: u32,
  /** Counts checkpoints. It is 0 while the image is being formatted. */
  generation: u64,
  logId: u32,
  /** The latest checkpoint. */
  offset: u64,
  hash: hash256,
});

/** From the first copy to the end of the second. */
export const SUPERBLOCKS: ByteRange = { offset: 0, size: SUPERBLOCK_OFFSETS[1] + layout.size };

export type Superblock = Omit<RecordOf<typeof layout>, 'magic' | 'version' | 'blockBytes'>;

function encodeSuperblock(superblock: Superblock): Uint8Array {
  return layout.encode({ ...superblock, magic: MAGIC, version: VERSION, blockBytes: BLOCK_BYTES });
}

function copiesIn(device: ByteSource): Uint8Array[] {
  return SUPERBLOCK_OFFSETS.map((at) => readRange(device, at, layout.size));
}

function isIntact(copy: Uint8Array): boolean {
  return layout.isIntact(copy, 0) && equalBytes(layout.get.magic(copy, 0), MAGIC);
}

/** The first copy is durable before the second is touched, so one of them is always whole. */
export function writeSuperblock(blocks: BlockService, superblock: Superblock, first = 0): void {
  const bytes = encodeSuperblock(superblock);
  try {
    blocks.write(bytes, SUPERBLOCK_OFFSETS[first] as number);
    blocks.flush();
    blocks.write(bytes, SUPERBLOCK_OFFSETS[1 - first] as number);
  } catch (error) {
    blocks.fail(error);
    throw error;
  }
}

export interface FoundSuperblock {
  superblock: Superblock;
  /** Which copy it is. */
  copy: number;
  areCopiesEqual: boolean;
  problems: Problem[];
}

export function readSuperblock(device: ByteSource, name: string): FoundSuperblock {
  if (!isOrbital(device)) throw new OffshootError('EFORMAT', `${name} is not an Orbital image.`);
  const copies = copiesIn(device);
  const generations = copies.map((bytes) =>
    isIntact(bytes) ? layout.get.generation(bytes, 0) : -1,
  );
  const copy = generations.indexOf(Math.max(...generations));
  const bytes = copies[copy] as Uint8Array;
  const { version, blockBytes, ...superblock } = layout.read(bytes, 0);
  // A later version may have another layout, and then the two copies agreeing is all there is.
  const areCopiesEqual = copies.every((other) => equalBytes(other, bytes));
  if (version > VERSION && (isIntact(bytes) || areCopiesEqual)) {
    const message = `${name} is an Orbital image of version ${version}, and this Offshoot reads version ${VERSION}. Update Offshoot.`;
    throw new OffshootError('EVERSION', message);
  }
  if (!isIntact(bytes) || blockBytes !== BLOCK_BYTES) {
    throw new Damage(name, 0, 'both copies of the superblock are damaged.');
  }
  const problems = SUPERBLOCK_OFFSETS.filter((_, at) => generations[at] === -1).map((offset) =>
    problemAt('warning', name, offset, 'this copy of the superblock is torn. The other is whole.'),
  );
  return { superblock, copy, areCopiesEqual, problems };
}

/** What an image starts as, the same every time. */
function blankHeader(): Uint8Array {
  const superblock = encodeSuperblock({ generation: 0, logId: 0, offset: 0, hash: NO_ADDRESS });
  const header = new Uint8Array(SUPERBLOCK_OFFSETS[1] + layout.size);
  for (const at of SUPERBLOCK_OFFSETS) header.set(superblock, at);
  return header;
}

/** Marks an empty device as ours, in steps that a crash leaves recognisable. */
export function writeBlankHeader(blocks: BlockService): void {
  const header = blankHeader();
  blocks.resize(header.length);
  blocks.flush();
  blocks.write(header, 0);
  blocks.flush();
}

/** Whether a device is empty, or holds only a formatting that was cut short. */
export function isUnformatted(device: ByteSource): boolean {
  if (device.size === 0) return true;
  const header = blankHeader();
  if (device.size === header.length) {
    const bytes = readRange(device, 0, header.length);
    if (bytes.every((byte, at) => byte === 0 || byte === header[at])) return true;
  }
  const intact = copiesIn(device).filter(isIntact);
  return (
    intact.length > 0 && intact.every((copy) => equalBytes(copy, header.subarray(0, layout.size)))
  );
}

import { checksummed, u32, u64, type RecordOf } from '../../codec/layout.ts';
import type { ByteRange } from '../../fs/image.ts';
import type { BlockService } from '../blocks/block-service.ts';

const WITNESS_OFFSET = 2048;

/**
 * How far the log was durable when its last extent was taken, and where that is. Nothing is found
 * through it. It only proves that a log which breaks off earlier is damaged, and not just torn.
 */
const witness = checksummed({ logId: u32, durableNumber: u64, offset: u64, size: u32 });

export function writeWitness(
  blocks: BlockService,
  logId: number,
  durableNumber: number,
  { offset, size }: ByteRange,
): void {
  blocks.write(witness.encode({ logId, durableNumber, offset, size }), WITNESS_OFFSET);
}

export function readWitness(
  blocks: BlockService,
  logId: number,
): RecordOf<typeof witness> | undefined {
  const bytes = blocks.bytesAt({ offset: WITNESS_OFFSET, size: witness.size });
  const isOfLog = witness.isIntact(bytes, 0) && witness.get.logId(bytes, 0) === logId;
  return isOfLog ? witness.read(bytes, 0) : undefined;
}

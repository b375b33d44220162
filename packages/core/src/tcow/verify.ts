import { hasCode, OffshootError } from '../base/errors.ts';
import { reportOf, type VerifyReport } from '../base/problem.ts';
import type { Steps } from '../base/steps.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import { endOf } from '../fs/byte-range.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { ImageFile } from './image-file.ts';
import { checkFileHeader, header } from './layout.ts';
import { digestOf } from './scan-range.ts';
import { Stack } from './stack.ts';
import type { LayerRecord } from './trailer.ts';

/** True for a layer that states no digest. */
export function* matchesDigest(
  device: ByteSource,
  record: LayerRecord,
  codecs: Sha256Codecs,
): Steps<boolean> {
  const stated = record.digest?.toLowerCase().replace(/^sha256:/, '');
  return stated === undefined || stated === (yield* digestOf(device, record, codecs));
}

export function mismatchOf(id: number, record: LayerRecord): string {
  const bytes = `bytes ${record.offset}–${endOf(record) - 1}`;
  return `layer ${id} does not match its SHA-256 digest (${bytes}).`;
}

/** Compaction would give damaged bytes a new digest, and drop what it cannot read. */
export function* checkIntact(stack: Stack, file: ImageFile, codecs: Sha256Codecs): Steps<void> {
  const refusal = (finding: string): OffshootError =>
    new OffshootError(
      'ECORRUPT',
      `${finding} Compaction would hide this; use \`offshoot recover\`.`,
    );
  const error = stack.findings.list().find(({ severity }) => severity === 'error');
  if (error) throw refusal(error.message);
  for (const [id, { record }] of stack.layers.entries()) {
    if (yield* matchesDigest(file.device, record, codecs)) continue;
    throw refusal(`${file.name}: ${mismatchOf(id, record)}`);
  }
}

/** Checks the trailer, every tar header and every digest. A file of another kind throws. */
export function* verify(
  device: ByteSource,
  name: string,
  codecs: Sha256Codecs,
): Steps<VerifyReport> {
  checkFileHeader(device, name);
  const stack = new Stack(name);
  try {
    yield* stack.load(device);
  } catch (error) {
    if (!hasCode(error, 'EFORMAT', 'ELIMIT')) throw error;
    return reportOf([{ severity: 'error', file: name, message: error.message }]);
  }
  const { findings } = stack;
  let end = header.size;
  for (const [id, { record }] of stack.layers.entries()) {
    const { offset } = record;
    if (offset > end) {
      findings.add(
        'warning',
        end,
        `the ${offset - end} bytes before layer ${id} belong to no layer.`,
      );
    }
    end = Math.max(end, endOf(record));
    if (record.digest === null) {
      findings.add('warning', offset, `layer ${id} has no digest, so its content is not checked.`);
    } else if (!(yield* matchesDigest(device, record, codecs))) {
      const mend = '`offshoot recover` copies the intact layers to a new file.';
      findings.add('error', offset, `${mismatchOf(id, record)} ${mend}`);
    }
  }
  return reportOf(findings.list());
}

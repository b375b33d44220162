import { ByteBuffer } from '../base/byte-buffer.ts';
import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import { checkEmpty, type Device } from '../device/device.ts';
import { piecesOf } from '../fs/content.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { nameToBytes } from '../fs/path.ts';
import { SIGNATURE } from './detect.ts';
import { VERSION } from './header.ts';
import { MAX_METADATA_BYTES, metadataTooLong } from './line-reader.ts';

const LAST_LINE = 'END\n';

/** A file, with every name that it is to have. */
export interface PlannedFile {
  names: string[];
  content: ByteSource;
}

export interface VolumePlan {
  uuid: string;
  label: string;
  keys: Iterable<readonly [string, string]>;
  alignment: number;
  files: readonly PlannedFile[];
}

/** Fills an empty device. Until that is done, and after a crash, it holds no volume at all. */
export function* writeVolume(device: Device, plan: VolumePlan, name: string): Steps<void> {
  checkEmpty(device, name);
  const { metadata, offsets } = layOut(plan, name);
  const total = plan.files.reduce((sum, { content }) => sum + content.size, 0);
  let done = 0;
  // Small files go out together, since each write costs more than copying them.
  const pending = new ByteBuffer();
  let pendingAt = SIGNATURE.length;
  const drain = (next: number): void => {
    device.write(pending.view(), pendingAt);
    pending.truncate(0);
    pendingAt = next;
  };
  pending.append(metadata.subarray(pendingAt));
  for (const [index, { content }] of plan.files.entries()) {
    let at = offsets[index] as number;
    for (const piece of piecesOf(content, MIB)) {
      if (at - pendingAt >= MIB) drain(at);
      pending.extend(at - pendingAt - pending.length).fill(0);
      pending.append(piece);
      at += piece.length;
      yield { phase: 'Writing the files', done: (done += piece.length), total };
    }
  }
  drain(0);
  // The signature says that the rest is there, so the rest must be durable first.
  device.flush();
  device.write(metadata.subarray(0, SIGNATURE.length), 0);
  device.flush();
}

/** The offsets depend on the metadata's length, and that on their digits, so this repeats. */
function layOut(plan: VolumePlan, name: string): { metadata: Uint8Array; offsets: number[] } {
  const { uuid, label, keys, files } = plan;
  const head = [SIGNATURE, `COMPATIBLE_VERSION=${VERSION}`, `UUID=${uuid}`, `LABEL=${label}`];
  for (const [key, value] of keys) head.push(`${key}=${value}`);
  const render = (offsets: number[]): Uint8Array => {
    const entries = files.flatMap(({ names, content }, index) =>
      names.map((path) => `@${offsets[index] as number}+${content.size}=${path}`),
    );
    return nameToBytes([...head, ...entries, LAST_LINE].join('\n'));
  };
  const digitsIn = (offsets: number[]): number =>
    files.reduce((sum, { names }, index) => sum + names.length * String(offsets[index]).length, 0);

  let offsets = offsetsFrom(0, plan);
  const bytesButOffsets = render(offsets).length - digitsIn(offsets);
  for (let start = 0; ; offsets = offsetsFrom(start, plan)) {
    const needed = bytesButOffsets + digitsIn(offsets);
    if (needed > MAX_METADATA_BYTES) throw metadataTooLong(name);
    if (needed <= start) return { metadata: render(offsets), offsets };
    start = needed;
  }
}

function offsetsFrom(start: number, { files, alignment }: VolumePlan): number[] {
  let end = start;
  let emptyFiles = 0;
  return files.map(({ content }) => {
    // An empty file needs an offset of its own too. These small ones all lie within the metadata.
    if (content.size === 0) return ++emptyFiles;
    const offset = Math.ceil(end / alignment) * alignment;
    end = offset + content.size;
    if (Number.isSafeInteger(end)) return offset;
    throw new OffshootError('EFBIG', 'The volume would be longer than 2^53 bytes.');
  });
}

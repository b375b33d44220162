import { hasCode, OffshootError } from '../base/errors.ts';
import { KIB } from '../base/limits.ts';
import { problemAt, type Problem } from '../base/problem.ts';
import type { Steps } from '../base/steps.ts';
import { readRange } from '../device/device.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { footer, FOOTER_MAGIC, header, isFooter, MAX_TRAILER_BYTES } from './layout.ts';
import { decodeTrailer, type Trailer } from './trailer.ts';

export interface FoundTrailer {
  trailer: Trailer;
  at: number;
  /** Where its footer ends, which is before the end of the device if the tail is torn. */
  end: number;
  problems: Problem[];
}

const CHUNK_BYTES = 64 * KIB;
/** How much longer than the trailer before it a torn one can seem, counted in whole chunks. */
const TORN_SLACK_BYTES = 3 * CHUNK_BYTES;
const MEND = '`offshoot recover` copies the whole layers to a new file.';

/** Reads the trailer that the footer names or, if a power cut tore that one, the one before it. */
export function* findTrailer(device: ByteSource, name: string): Steps<FoundTrailer> {
  try {
    return readTrailer(device, name, device.size);
  } catch (error) {
    if (!hasCode(error, 'EFORMAT', 'ELIMIT')) throw error;
    const earlier = yield* findBeforeTornTail(device, name);
    if (!earlier) throw new OffshootError(error.code, `${error.message} ${MEND}`);
    const finding = `the ${device.size - earlier.end} bytes after the footer are a torn tail, and are ignored.`;
    return { ...earlier, problems: [problemAt('warning', name, earlier.end, finding)] };
  }
}

function readTrailer(device: ByteSource, name: string, end: number): FoundTrailer {
  const footerAt = end - footer.size;
  const bytes = readRange(device, Math.max(footerAt, header.size), footer.size);
  if (!isFooter(bytes, 0)) {
    const finding = 'the footer\'s magic number "W0CT" is missing, so there is no trailer';
    throw new OffshootError('EFORMAT', `${name}: ${finding}. The file may be truncated.`);
  }
  const { trailerOffset: at, trailerLength: length } = footer.read(bytes, 0);
  const stated = `${name}, byte ${footerAt}: the footer puts a trailer of length ${length} at offset ${at}`;
  if (at < header.size || at + length > footerAt) {
    const where = at < header.size ? 'inside the header' : 'past the end of the file';
    throw new OffshootError('EFORMAT', `${stated}, which is ${where}.`);
  }
  if (length > MAX_TRAILER_BYTES) {
    throw new OffshootError('ELIMIT', `${stated}, which is over the limit of 64 MiB.`);
  }
  return { trailer: decodeTrailer(readRange(device, at, length), at, name), at, end, problems: [] };
}

/**
 * A writer puts its temporary trailer past the end of the file. If that write is torn, the last good
 * footer is followed by zeros and by at most one trailer's worth of anything else.
 */
function* findBeforeTornTail(device: ByteSource, name: string): Steps<FoundTrailer | undefined> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  const words = new Int32Array(buffer.buffer);
  const lastByte = FOOTER_MAGIC.at(-1) as number;
  let passedBytes = 0;
  for (let end = device.size - 1; passedBytes <= MAX_TRAILER_BYTES + TORN_SLACK_BYTES;) {
    const start = Math.max(header.size, end - CHUNK_BYTES);
    if (end - start < footer.size) return undefined;
    const chunk = buffer.fill(0).subarray(0, end - start);
    device.read(chunk, start);
    if (!isAllZero(words)) {
      let last = chunk.lastIndexOf(lastByte);
      for (; last >= footer.size - 1; last = chunk.lastIndexOf(lastByte, last - 1)) {
        const at = last + 1 - footer.size;
        if (!isFooter(chunk, at)) continue;
        const { trailerOffset, trailerLength } = footer.read(chunk, at);
        // The footer of an image that is stored inside this one counts from another start.
        if (trailerOffset + trailerLength !== start + at) continue;
        if (passedBytes > trailerLength + TORN_SLACK_BYTES) return undefined;
        return tryTrailer(device, name, start + last + 1);
      }
      passedBytes += chunk.length;
    }
    // Chunks overlap, so that each footer is whole in one of them.
    end = start + footer.size - 1;
    yield { phase: 'Looking for the trailer', done: device.size - end, total: device.size };
  }
  return undefined;
}

function isAllZero(words: Int32Array): boolean {
  for (let at = 0; at < words.length; at++) if (words[at] !== 0) return false;
  return true;
}

function tryTrailer(device: ByteSource, name: string, end: number): FoundTrailer | undefined {
  try {
    return readTrailer(device, name, end);
  } catch (error) {
    if (hasCode(error, 'EFORMAT', 'ELIMIT')) return undefined;
    throw error;
  }
}

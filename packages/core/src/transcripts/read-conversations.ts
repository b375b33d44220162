import { NO_BYTES } from '../base/bytes.ts';
import { hasCode, OffshootError } from '../base/errors.ts';
import { KIB, maxUnpackedBytes } from '../base/limits.ts';
import type { Progress } from '../base/steps.ts';
import { readRange, type Device } from '../device/device.ts';
import { isTar } from '../tar/read-tar.ts';
import { ConversationFinder, type Search } from './conversation-finder.ts';
import type { Conversation } from './conversation.ts';
import { JsonParser } from './json-parser.ts';
import { refusal } from './refusal.ts';
import { JsonTextDecoder } from './text-decoder.ts';
import { isZip, listZip, type ZipEntry } from './zip-directory.ts';
import { readZipEntry } from './zip-entry.ts';

export type { Conversation } from './conversation.ts';

/** Progress is in bytes of JSON. */
export interface ReadStep {
  conversation?: Conversation;
  progress: Progress;
}

/** One JSON file: the source itself, or a member of a zip. */
interface Part {
  name: string;
  size: number;
  pieces(): Iterable<Uint8Array>;
}

const PHASE = 'Reading';
const PIECE_BYTES = 64 * KIB;
const PAUSES_PER_STEP = 512;
const MOST_DEFLATE_RATIO = 1032;
const EXPORT_MEMBER = /(?:^|[/\\])conversations(?:-\d+)?\.json$/i;

/**
 * Streams the conversations of a file, whose format is detected by content. Only one conversation
 * is in memory at a time. A fault may show after some have been yielded, so a caller that wants all
 * or nothing reads to the end before it writes.
 *
 * @param name Names the file in errors, and titles a conversation that offers nothing better.
 * @throws `EFORMAT` or `ELIMIT`, naming the file, the line and the cause.
 */
export function* readConversations(source: Device, name: string): Generator<ReadStep, void> {
  const [first, second] = readRange(source, 0, 2);
  if (first === 0x1f && second === 0x8b) {
    throw new OffshootError('EFORMAT', `${name} is compressed with gzip. Unpack it first.`);
  }
  if (isTar(source)) {
    throw new OffshootError(
      'EFORMAT',
      `${name} is a tar, not a conversation file. If it is an exported workspace, open it as one.`,
    );
  }
  const zipped = isZip(source);
  const parts = zipped ? yield* exportParts(source, name) : [looseFile(source, name)];
  const total = parts.reduce((sum, part) => sum + part.size, 0);
  const read = { bytes: 0 };
  const progress = (): Progress => ({ phase: PHASE, done: read.bytes, total });
  let found = false;
  for (const part of parts) {
    try {
      let pauses = 0;
      let reported = read.bytes;
      for (const conversation of readPart(part, read)) {
        if (conversation) found = true;
        else if (read.bytes === reported && ++pauses % PAUSES_PER_STEP !== 0) continue;
        reported = read.bytes;
        yield { conversation, progress: progress() };
      }
    } catch (error) {
      // Damage to a zip shows first as bad JSON. Reading on to its CRC finds the real cause.
      if (zipped && hasCode(error, 'EFORMAT')) {
        const pieces = part.pieces()[Symbol.iterator]();
        while (!pieces.next().done) yield { progress: progress() };
      }
      throw error;
    }
  }
  if (!found) {
    const cause = source.size === 0 ? 'is empty: it holds no messages' : 'holds no messages';
    throw new OffshootError('EFORMAT', `${name} ${cause}, so there is no conversation to import.`);
  }
}

function* readPart(part: Part, read: { bytes: number }): Search {
  const decoder = new JsonTextDecoder();
  const parser = new JsonParser(part.name);
  const finder = new ConversationFinder(part.name);

  function* feed(bytes: Uint8Array, last: boolean): Search {
    const { text, fault } = decoder.decode(bytes, last);
    const items = parser.push(text, last && fault === undefined);
    read.bytes += bytes.length;
    for (const item of items) yield* finder.add(item);
    if (fault !== undefined) throw refusal(parser.end, fault);
    yield;
  }

  for (const piece of part.pieces()) {
    for (let at = 0; at < piece.length; at += PIECE_BYTES) {
      yield* feed(piece.subarray(at, at + PIECE_BYTES), false);
    }
  }
  yield* feed(NO_BYTES, true);
  yield* finder.end();
}

function looseFile(source: Device, name: string): Part {
  const { size } = source;
  return {
    name,
    size,
    *pieces() {
      // A read of a Blob has a high fixed cost, so several pieces are fetched at once.
      const step = 16 * PIECE_BYTES;
      for (let at = 0; at < size; at += step)
        yield readRange(source, at, Math.min(step, size - at));
    },
  };
}

/** Members may share their bytes, so nothing else bounds the work. */
function checkExpansion(zip: Device, members: ZipEntry[], name: string): void {
  const mostBytes = maxUnpackedBytes(zip.size);
  // A size that deflate cannot reach is damage, which reading will name.
  const sizes = members.map(({ size, compressedSize }) =>
    Math.min(size, MOST_DEFLATE_RATIO * compressedSize),
  );
  if (sizes.reduce((sum, size) => sum + size) <= mostBytes) return;
  const message = `${name} unpacks to more than ${mostBytes} bytes. If it is meant to, unpack it first.`;
  throw new OffshootError('ELIMIT', message);
}

function* exportParts(zip: Device, name: string): Generator<ReadStep, Part[]> {
  const members: ZipEntry[] = [];
  for (const entries of listZip(zip, name)) {
    members.push(...entries.filter((entry) => EXPORT_MEMBER.test(entry.path)));
    yield { progress: { phase: PHASE, done: 0, total: zip.size } };
  }
  if (members.length === 0) {
    throw new OffshootError(
      'EFORMAT',
      `${name} is a zip with no conversations.json in it. Unpack it, and import the conversation ` +
        'files or the export zip that it holds.',
    );
  }
  checkExpansion(zip, members, name);
  return members
    .sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }))
    .map((entry) => ({
      name: `${name}/${entry.path}`,
      size: entry.size,
      pieces: () => readZipEntry(zip, entry, name),
    }));
}

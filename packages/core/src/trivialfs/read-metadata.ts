import { MAX_TIME_MS } from '../base/limits.ts';
import { quoted } from '../base/quoted.ts';
import type { Steps } from '../base/steps.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { ByteRange } from '../fs/image.ts';
import { nameFromBytes } from '../fs/path.ts';
import type { Findings } from '../base/findings.ts';
import { DECIMAL, readHeader, VERSION } from './header.ts';
import type { LineReader } from './line-reader.ts';

export const LINES_PER_STEP = 1024;

const AT_SIGN = 0x40;
const ENTRY = /^@(0|[1-9]\d*)\+(0|[1-9]\d*)=/;
const USUAL_LAST_LINES = ['END', 'EOF', ''];

export interface EntryLine extends ByteRange {
  name: string;
  lineOffset: number;
}

export interface VolumeMetadata {
  uuid: string;
  label: string;
  keys: Map<string, string>;
  actualVersion: number;
  createdAt: number | undefined;
  lines: EntryLine[];
  /** Where the entries start, and where the line that ends them starts. */
  entriesOffset: number;
  entriesEnd: number;
  /** Past that line too, if it is a usual one. Any other may be a file's first. */
  end: number;
}

// Keys are text, so a NUL shows that the line is none.
const mayBeKey = (start: Uint8Array): boolean => start[0] !== AT_SIGN && !start.includes(0);
const mayBeEntry = (start: Uint8Array): boolean => start[0] === AT_SIGN;

/** Parses the metadata area, and reads little beyond it. */
export function* readMetadata(
  source: ByteSource,
  name: string,
  findings: Findings,
): Steps<VolumeMetadata> {
  const { uuid, uuidOffset, label, lines: reader } = readHeader(source, name);
  if (uuid !== uuid.toLowerCase()) {
    findings.add('warning', uuidOffset, 'the UUID has capitals, so scripts will not find it.');
  }
  const keys = yield* readKeys(reader, findings);
  const entriesOffset = reader.offset;
  const lines: EntryLine[] = [];
  for (let entry = readEntry(reader); entry; entry = readEntry(reader)) {
    if (lines.push(entry) % LINES_PER_STEP > 0) continue;
    yield { phase: 'Reading the metadata', done: reader.offset, total: source.size };
  }
  const entriesEnd = reader.offset;
  const end = readLastLine(reader, source, findings);
  const actualVersion = numberOf(keys, 'ACTUAL_VERSION') ?? VERSION;
  const created = numberOf(keys, 'CREATED');
  const createdAt = created === undefined ? undefined : created * 1000;
  return { uuid, label, keys, actualVersion, createdAt, lines, entriesOffset, entriesEnd, end };
}

function* readKeys(reader: LineReader, findings: Findings): Steps<Map<string, string>> {
  const keys = new Map<string, string>();
  for (let count = 1; ; count++) {
    const line = reader.peek(mayBeKey);
    const text = line && mayBeKey(line) ? nameFromBytes(line) : '';
    const equals = text.indexOf('=');
    if (!line || equals < 0) return keys;
    const key = text.slice(0, equals);
    if (!keys.has(key)) {
      keys.set(key, text.slice(equals + 1));
      if (NUMBER_KEYS.has(key) && numberOf(keys, key) === undefined) {
        findings.add('warning', reader.offset, `${quoted(text)} is not valid, and is ignored.`);
      }
    }
    reader.pass(line);
    if (count % LINES_PER_STEP === 0) yield { phase: 'Reading the keys', done: count, total: 0 };
  }
}

/** The keys that hold a number, each with its least and greatest value. */
const NUMBER_KEYS = new Map([
  ['ACTUAL_VERSION', [VERSION, Number.MAX_SAFE_INTEGER] as const],
  ['CREATED', [0, MAX_TIME_MS / 1000] as const],
]);

function numberOf(keys: Map<string, string>, key: string): number | undefined {
  const text = keys.get(key) ?? '';
  const [least, most] = NUMBER_KEYS.get(key) ?? [0, 0];
  const value = DECIMAL.test(text) ? Number(text) : NaN;
  return value >= least && value <= most ? value : undefined;
}

function readEntry(reader: LineReader): EntryLine | undefined {
  const line = reader.peek(mayBeEntry);
  const match = line && mayBeEntry(line) ? ENTRY.exec(nameFromBytes(line)) : null;
  if (!line || !match) return undefined;
  const lineOffset = reader.offset;
  reader.pass(line);
  // A number that is cut down here is still past the end of any device.
  const offset = Math.min(Number(match[1]), Number.MAX_SAFE_INTEGER);
  const size = Math.min(Number(match[2]), Number.MAX_SAFE_INTEGER);
  return { name: match.input.slice(match[0].length), offset, size, lineOffset };
}

/** Any line that is no entry ends the list. One that looks like damage gets a warning. */
function readLastLine(reader: LineReader, source: ByteSource, findings: Findings): number {
  const { offset } = reader;
  const line = reader.peek((start) => mayBeEntry(start) || start.length <= 'END'.length);
  if (!line) {
    const first = new Uint8Array(1);
    if (source.read(first, offset) === 0 || mayBeEntry(first)) {
      findings.add('warning', offset, 'the volume ends within its metadata: it may be truncated.');
    }
    return offset;
  }
  const text = nameFromBytes(line);
  reader.pass(line);
  if (USUAL_LAST_LINES.includes(text)) return reader.offset;
  if (mayBeEntry(line) || readEntry(reader)) {
    const finding = `${quoted(text)} is no valid entry, so it ends the list, and any later ones do not count.`;
    findings.add('warning', offset, finding);
  }
  return offset;
}

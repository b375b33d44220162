import { invalid, wholeNumber } from '../base/arguments.ts';
import { ByteBuffer } from '../base/byte-buffer.ts';
import { concatBytes } from '../base/bytes.ts';
import { utf8In } from '../base/utf8-writer.ts';
import { checkBytes } from './content.ts';
import { checkIsFile } from './driver-reader.ts';
import { textCodec } from './encodings.ts';
import { fileError } from './file-error.ts';
import type { FileSystem } from './file-system.ts';

/** A transport may turn `undefined` into `null`. */
export type Maybe<T> = T | null | undefined;
export type Pieces = (string | Uint8Array)[];

export interface OpenOptions {
  flag?: Maybe<string>;
  mode?: Maybe<number | string>;
  encoding?: Maybe<string>;
  recursive?: Maybe<boolean>;
}

/** All that a handle is. The client keeps it, so the host has nothing to clean up. */
export interface OpenFile {
  path: string;
  flag: string;
}

const FLAG = /^(?:rs?|sr|[wa]x?|x[wa]|as|sa)\+?$/;
const UMASK = 0o022;

const scratch = /* @__PURE__ */ new ByteBuffer();

function checkFlag(flag: unknown): string {
  if (typeof flag === 'string' && FLAG.test(flag)) return flag;
  // The numbers differ from one system to the next.
  throw invalid('A flag', 'a string such as "r", "r+", "w", "wx" or "a"', flag);
}

export function checkMode(mode: unknown): number {
  return wholeNumber(
    '`mode`',
    typeof mode === 'string' && /^[0-7]+$/.test(mode) ? parseInt(mode, 8) : mode,
  );
}

/** A new entry's mode, as Node gives it under the usual umask. */
export function creationMode(mode: Maybe<number | string>): number | undefined {
  return mode == null ? undefined : checkMode(mode) & 0o7777 & ~UMASK;
}

/** The result is valid until the next call. */
function bytesOf(pieces: Pieces, encoding: Maybe<string>): Uint8Array {
  const [first] = pieces;
  const isUtf8 = encoding == null || encoding === 'utf8';
  if (pieces.length === 1 && typeof first === 'string' && isUtf8) return utf8In(scratch, first);
  const codec = textCodec(encoding ?? 'utf8');
  const parts = pieces.map((piece) =>
    typeof piece === 'string' ? codec.encode(piece) : checkBytes(piece),
  );
  return parts.length === 1 ? (parts[0] as Uint8Array) : concatBytes(parts);
}

export function checkAccess({ path, flag }: OpenFile, access: 'read' | 'write'): void {
  const isAllowed = flag.includes('+') || flag.includes('r') === (access === 'read');
  if (!isAllowed) throw fileError('EBADF', access, path);
}

/** Opens a file as its flag says, and writes to it. Returns the number of bytes written. */
export function writeWithFlag(
  files: FileSystem,
  path: string,
  pieces: Pieces,
  options: OpenOptions,
): number {
  const flag = checkFlag(options.flag);
  const bytes = bytesOf(pieces, options.encoding);
  const mode = creationMode(options.mode);
  const creating = {
    mode,
    exclusive: flag.includes('x'),
    recursive: options.recursive ?? undefined,
  };
  if (flag.includes('w')) files.writeFile(path, bytes, creating);
  else if (flag.includes('a')) files.appendFile(path, bytes, creating);
  else {
    checkIsFile('open', path, files.stat(path));
    checkAccess({ path, flag }, 'write');
    files.write(path, bytes, 0);
  }
  return bytes.length;
}

/** Writes through a handle. Returns the number of bytes, and where they end. */
export function writeOpenFile(
  files: FileSystem,
  file: OpenFile,
  pieces: Pieces,
  position: number,
  encoding: Maybe<string>,
): { count: number; end: number } {
  checkAccess(file, 'write');
  const bytes = bytesOf(pieces, encoding);
  const at = file.flag.includes('a') ? files.stat(file.path).size : position;
  files.write(file.path, bytes, at);
  return { count: bytes.length, end: at + bytes.length };
}

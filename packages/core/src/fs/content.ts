import { invalid, wholeNumber } from '../base/arguments.ts';
import { toUtf8 } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { isBytes } from '../base/plain-value.ts';
import type { ByteSource, FileSystem } from './file-system.ts';

export function checkBytes(content: unknown): Uint8Array {
  if (typeof content === 'string') return toUtf8(content);
  if (isBytes(content)) return content;
  throw invalid("A file's content", 'a string or a Uint8Array', content);
}

export function checkContent(content: unknown): Uint8Array | ByteSource {
  const source = content as Partial<ByteSource> | null | undefined;
  if (typeof source?.read !== 'function') return checkBytes(content);
  wholeNumber("A source's `size`", source.size);
  return source as ByteSource;
}

export function sizeOf(content: Uint8Array | ByteSource): number {
  return isBytes(content) ? content.length : content.size;
}

/** The content in order, in pieces of `pieceBytes` but for the last. Each is valid until the next. */
export function* piecesOf(
  content: Uint8Array | ByteSource,
  pieceBytes: number,
): Generator<Uint8Array, void> {
  const size = sizeOf(content);
  const buffer = new Uint8Array(isBytes(content) ? 0 : Math.min(pieceBytes, size));
  for (let at = 0; at < size; at += pieceBytes) {
    if (isBytes(content)) {
      yield content.subarray(at, at + pieceBytes);
      continue;
    }
    const piece = buffer.subarray(0, size - at);
    if (content.read(piece, at) < piece.length) {
      throw new OffshootError('EIO', 'A file shrank while it was copied. Try again.');
    }
    yield piece;
  }
}

/** A file as content that is read when it is needed. */
export function contentOf(files: Pick<FileSystem, 'read'>, path: string, size: number): ByteSource {
  return { size, read: (into, at) => files.read(path, into, at) };
}

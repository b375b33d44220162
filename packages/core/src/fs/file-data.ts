import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import type { FileData } from './files.ts';
import type { Maybe, Pieces } from './open-file.ts';

type Send = (pieces: Pieces) => Promise<unknown>;

export function checkSignal(signal?: AbortSignal): void {
  if (signal?.aborted)
    throw new OffshootError('ECANCELED', 'The call was cancelled.', { cause: signal.reason });
}

export function viewOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** A copy, since the caller may reuse its bytes, and cloning a view would clone all its buffer. */
export function toPiece(data: unknown): string | Uint8Array {
  if (typeof data === 'string') return data;
  if (ArrayBuffer.isView(data)) return viewOf(data).slice();
  if (data instanceof ArrayBuffer) return new Uint8Array(data).slice();
  throw new OffshootError('EINVAL', "A file's content must be text, bytes or a stream of them.");
}

/** Gathers small pieces, since each call costs a flush. `close` sends even if there are none. */
export function gatherer(
  send: Send,
  signal?: AbortSignal,
): { write(data: unknown): Promise<void>; close(): Promise<void> } {
  const pieces: Pieces = [];
  let length = 0;
  const close = async (): Promise<void> => {
    checkSignal(signal);
    length = 0;
    await send(pieces.splice(0));
  };
  return {
    close,
    async write(data) {
      checkSignal(signal);
      const piece = toPiece(data);
      pieces.push(piece);
      if ((length += piece.length) >= MIB) await close();
    },
  };
}

/** Content that is all there goes at once, in one call, and so keeps its place among other calls. */
export async function sendData(data: FileData, send: Send, signal?: AbortSignal): Promise<void> {
  checkSignal(signal);
  const source = data instanceof Blob ? data.stream() : data;
  if (source instanceof ReadableStream)
    return source.pipeTo(new WritableStream(gatherer(send, signal)));
  const inPieces =
    Object(source) === source &&
    !ArrayBuffer.isView(source) &&
    (Symbol.asyncIterator in (source as object) || Symbol.iterator in (source as object));
  if (!inPieces) {
    await send([toPiece(source)]);
    return;
  }
  const sink = gatherer(send, signal);
  for await (const piece of source as AsyncIterable<unknown>) await sink.write(piece);
  await sink.close();
}

/** Node takes an encoding in the place of options. */
export function optionsOf<Options extends object>(
  options: Maybe<string | Options>,
): Partial<Options> & { encoding?: Maybe<string> } {
  return (
    typeof options === 'string' ? { encoding: options } : (options ?? {})
  ) as Partial<Options>;
}

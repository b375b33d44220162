import { OffshootError } from '../base/errors.ts';
import { Line } from '../base/line.ts';
import { optionsOf, sendData, toPiece, viewOf } from './file-data.ts';
import type { FileCalls } from './files-transport.ts';
import type { Encoding, FileData, FileHandle, Files, HandleRange } from './files.ts';
import type { Maybe, OpenFile, Pieces } from './open-file.ts';

type RangeArgs = [
  offset?: Maybe<number | HandleRange>,
  length?: Maybe<number>,
  position?: Maybe<number>,
];
type TextOptions = Maybe<Encoding | { encoding?: Maybe<Encoding> }>;

const DEFAULT_READ_BYTES = 16_384;

function rangeOf(
  buffer: ArrayBufferView,
  ...[first, count, at]: RangeArgs
): [Uint8Array, Maybe<number>] {
  const range =
    typeof first === 'object' && first ? first : { offset: first, length: count, position: at };
  const offset = range.offset ?? 0;
  const length = range.length ?? buffer.byteLength - offset;
  if (!(offset >= 0 && length >= 0 && offset + length <= buffer.byteLength)) {
    throw new OffshootError('EINVAL', '`offset` and `length` must lie within the buffer.');
  }
  return [
    viewOf(buffer).subarray(offset, offset + length),
    range.position === -1 ? null : range.position,
  ];
}

export function createHandle(files: Files, calls: FileCalls, file: OpenFile): FileHandle {
  const { path } = file;
  let position = 0;
  let isClosed = false;
  const line = new Line();

  /** Each call waits for the one before, which may move the position. */
  function queued<T>(work: () => Promise<T>): Promise<T> {
    if (isClosed)
      return Promise.reject(new OffshootError('EBADF', 'EBADF: the file is closed.', { path }));
    return line.run(work);
  }
  const readAt = (
    at: Maybe<number>,
    length?: number,
    encoding?: Maybe<string>,
  ): Promise<string | Uint8Array> =>
    queued(async () => {
      const { data, end } = await calls.read('readOpen', file, at ?? position, length, encoding);
      if (at == null) position = end;
      return data;
    });
  const writeAt = async (
    pieces: Pieces,
    at: Maybe<number>,
    encoding?: Maybe<string>,
  ): Promise<number> => {
    const { count, end } = await calls.write('writeOpen', file, pieces, at ?? position, encoding);
    if (at == null) position = end;
    return count;
  };
  const writeFile = (data: FileData, options?: TextOptions): Promise<void> =>
    queued(() => sendData(data, (pieces) => writeAt(pieces, null, optionsOf(options).encoding)));
  const sync = (): Promise<void> => queued(() => Promise.resolve());
  const close = async (): Promise<void> => {
    isClosed = true;
    await line.run(() => Promise.resolve());
  };

  return {
    read: (async (
      first: ArrayBufferView | (HandleRange & { buffer?: Uint8Array }) = {},
      ...range: RangeArgs
    ) => {
      const isView = ArrayBuffer.isView(first);
      const buffer = isView ? first : (first.buffer ?? new Uint8Array(DEFAULT_READ_BYTES));
      const [into, at] = isView ? rangeOf(buffer, ...range) : rangeOf(buffer, first);
      const bytes = (await readAt(at, into.length)) as Uint8Array;
      into.set(bytes);
      return { bytesRead: bytes.length, buffer };
    }) as FileHandle['read'],
    write: (async (buffer: ArrayBufferView | string, ...rest: unknown[]) => {
      const isView = ArrayBuffer.isView(buffer);
      const [data, at, encoding] = isView
        ? rangeOf(buffer, ...(rest as RangeArgs))
        : ([buffer, ...rest] as [string, Maybe<number>, Encoding?]);
      const piece = toPiece(data);
      return { bytesWritten: await queued(() => writeAt([piece], at, encoding)), buffer };
    }) as FileHandle['write'],
    readFile: ((options?: TextOptions) =>
      readAt(null, undefined, optionsOf(options).encoding)) as FileHandle['readFile'],
    writeFile,
    appendFile: writeFile,
    stat: () => queued(() => files.stat(path)),
    truncate: (size = 0) => queued(() => calls.write('truncateOpen', file, size)),
    chmod: (mode) => queued(() => files.chmod(path, mode)),
    chown: (uid, gid) => queued(() => files.chown(path, uid, gid)),
    utimes: (atime, mtime) => queued(() => files.utimes(path, atime, mtime)),
    sync,
    datasync: sync,
    close,
    [Symbol.asyncDispose]: close,
  };
}

import { MIB } from '../base/limits.ts';
import { checkSignal, gatherer, optionsOf, sendData } from './file-data.ts';
import type { FileCalls, FilesTransport } from './files-transport.ts';
import type { CpOptions, FileData, Files, ReadFileOptions, WriteFileOptions } from './files.ts';
import type { Maybe, Pieces } from './open-file.ts';
import { toDirent, toStats } from './stats.ts';

type WriteChoices = Maybe<string | WriteFileOptions>;

const msOf = (time: Date | number): number => (time instanceof Date ? +time : time * 1000);

/** The async `Files`, over any transport. */
export function createFiles(transport: FilesTransport): Files {
  const calls = {
    read: async (name: string, ...args: unknown[]) => transport.read(name, args),
    write: async (name: string, ...args: unknown[]) => transport.write(name, args),
  } as FileCalls;
  const { read, write } = calls;

  /** The first pieces open the file as the flag says, and the others follow them. */
  function sender(
    path: string,
    options: WriteChoices,
    usualFlag: string,
  ): (pieces: Pieces) => Promise<void> {
    const { flag = usualFlag, mode, encoding, recursive } = optionsOf(options);
    let end: number | undefined;
    return async (pieces) => {
      end =
        end === undefined
          ? await write('writeFile', path, pieces, { flag, mode, encoding, recursive })
          : (await write('writeOpen', { path, flag }, pieces, end, encoding)).end;
    };
  }
  const writer = (flag: string) => async (path: string, data: FileData, options?: WriteChoices) =>
    sendData(data, sender(path, options, flag), optionsOf(options).signal);

  /** A function cannot travel, so the paths that it takes do. */
  async function* filtered(from: string, to: string, options: CpOptions): AsyncGenerator<string> {
    if (!(await options.filter?.(from, to))) return;
    yield from;
    if ((await read(options.dereference ? 'stat' : 'lstat', from)).type !== 'directory') return;
    for (const name of await read('readdir', from, false)) {
      const below = (path: string): string => `${path}/${name}`.replace(/\/+/g, '/');
      yield* filtered(below(from), below(to), options);
    }
  }

  const files: Files = {
    readFile: (async (path: string, options?: Maybe<string | ReadFileOptions>) => {
      const { encoding, flag = 'r', signal } = optionsOf(options);
      checkSignal(signal);
      if (flag === 'r') return read('readFile', path, encoding);
      return (await files.open(path, flag)).readFile(options as undefined);
    }) as Files['readFile'],
    writeFile: writer('w'),
    appendFile: writer('a'),
    async open(given, flag = 'r', mode) {
      const opening = /^(rs?|sr)$/.test(flag)
        ? read('realpath', given)
        : write('open', given, { flag, mode });
      // Few pages open a handle, so its code is not part of their download.
      const [path, { createHandle }] = await Promise.all([opening, import('./file-handle.ts')]);
      return createHandle(files, calls, { path, flag });
    },
    truncate: (path, size = 0) => write('truncate', path, size),

    stat: (path) => read('stat', path).then(toStats),
    lstat: (path) => read('lstat', path).then(toStats),
    access: (path, mode = 0) => read('access', path, mode),
    readdir: (async (
      path: string,
      options?: Maybe<string | { recursive?: boolean; withFileTypes?: boolean }>,
    ) => {
      const { recursive = false, withFileTypes } = optionsOf(options);
      return withFileTypes
        ? (await read('list', path, recursive)).map(toDirent)
        : read('readdir', path, recursive);
    }) as Files['readdir'],
    readlink: ((path: string, options?: string) =>
      read('readlink', path, optionsOf(options).encoding)) as Files['readlink'],
    realpath: (path) => read('realpath', path),

    async mkdir(path, options) {
      const { recursive = false, mode } =
        typeof options === 'object' ? (options ?? {}) : { mode: options };
      return (await write('mkdir', path, recursive, mode)) ?? undefined;
    },
    mkdtemp: (prefix) => write('mkdtemp', prefix),
    rmdir: (path, options) => write('rmdir', path, !!options?.recursive),
    unlink: (path) => write('unlink', path),
    rm: (path, options) => write('rm', path, !!options?.recursive, !!options?.force),
    rename: (from, to) => write('rename', from, to),
    copyFile: (from, to, mode = 0) => write('copyFile', from, to, (mode & 1) > 0),
    async cp(from, to, options = {}) {
      const { filter, ...choices } = options;
      const only: string[] = [];
      if (filter) for await (const path of filtered(from, to, options)) only.push(path);
      return write('cp', from, to, filter ? { ...choices, only } : choices);
    },
    symlink: (target, path) => write('symlink', target, path),
    link: (existing, path) => write('link', existing, path),
    chmod: (path, mode) => write('chmod', path, mode),
    chown: (path, uid, gid) => write('chown', path, uid, gid, true),
    lchown: (path, uid, gid) => write('chown', path, uid, gid, false),
    utimes: (path, atime, mtime) => write('utimes', path, msOf(atime), msOf(mtime), true),
    lutimes: (path, atime, mtime) => write('utimes', path, msOf(atime), msOf(mtime), false),

    exists: (path) => read('exists', path),
    list: (path, options) => read('list', path, !!options?.recursive),
    readRange: (path, at, length) => read('readRange', path, at, length),
    readStream: (path, { start = 0, end = Infinity } = {}) =>
      new ReadableStream<Uint8Array>(
        {
          async pull(controller) {
            const bytes = await read('readRange', path, start, Math.min(MIB, end + 1 - start));
            const { length } = bytes;
            start += length;
            if (length > 0) controller.enqueue(bytes);
            if (length < MIB) controller.close();
          },
        },
        { highWaterMark: 0 },
      ),
    writeStream: (path, options) =>
      new WritableStream(gatherer(sender(path, options, 'w'), optionsOf(options).signal)),
  };
  return files;
}

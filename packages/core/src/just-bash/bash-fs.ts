import type { FsStat, IFileSystem } from 'just-bash';
import { hasCode } from '../base/errors.ts';
import { textCodec } from '../fs/encodings.ts';
import type { FileSystem } from '../fs/file-system.ts';
import type { EntryKind, Files, Stats } from '../fs/files.ts';
import { toFiles } from '../fs/local-files.ts';
import { PERMISSION_BITS } from '../fs/metadata.ts';
import { normalizePath, parentOf } from '../fs/path.ts';
import { SystemFiles } from './system-files.ts';

type Content = string | Uint8Array;
type TextOptions = string | { encoding?: string | null } | undefined;
type Kind = Pick<FsStat, 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

/** A new `Bash` lays out its system through these, if they are there. */
interface Setup {
  mkdirSync(path: string): void;
  writeFileSync(path: string, content: Content): void;
}

const encodingOf = (options: TextOptions): string =>
  (typeof options === 'string' ? options : options?.encoding) ?? 'utf8';

function bytesOf(content: Content, options?: TextOptions): Uint8Array {
  return typeof content === 'string' ? textCodec(encodingOf(options)).encode(content) : content;
}

function kindOf(entry: EntryKind): Kind {
  return {
    isFile: entry.isFile(),
    isDirectory: entry.isDirectory(),
    isSymbolicLink: entry.isSymbolicLink(),
  };
}

function statOf(stats: Stats): FsStat {
  const { size, mtime, dev, ino } = stats;
  return { ...kindOf(stats), mode: stats.mode & PERMISSION_BITS, size, mtime, dev, ino };
}

/**
 * Any of Offshoot's filesystems as the `fs` of just-bash.
 *
 * @example
 * const bash = new Bash({ fs: toBashFs(context.files), cwd: '/' });
 * await bash.exec('echo hello > greeting.txt');
 */
export function toBashFs(source: Files | FileSystem): IFileSystem {
  const files = 'batch' in source ? toFiles(source) : source;
  const system = new SystemFiles();

  /** The user's files come first, and the system's fill in for what they lack. */
  async function read<T>(
    path: string,
    stored: () => Promise<T>,
    builtIn: () => T | undefined,
  ): Promise<T> {
    const own = system.owns(path) ? builtIn() : undefined;
    try {
      return own ?? (await stored());
    } catch (error) {
      const found = hasCode(error, 'ENOENT', 'ENOTDIR') ? builtIn() : undefined;
      if (found === undefined) throw error;
      return found;
    }
  }
  const readFileBuffer = (path: string): Promise<Uint8Array> =>
    read(
      path,
      () => files.readFile(path),
      () => system.read(path),
    );
  const statBy = (call: 'stat' | 'lstat') => (path: string) =>
    read(
      path,
      async () => statOf(await files[call](path)),
      () => system.stat(path),
    );
  const noEntries = (path: string): [] | undefined =>
    system.stat(path)?.isDirectory ? [] : undefined;

  // The commands count on a write making its parents, as in just-bash's own filesystems.
  const writeBy =
    (call: 'writeFile' | 'appendFile') =>
    async (path: string, content: Content, options?: TextOptions) => {
      const bytes = bytesOf(content, options);
      if (system.owns(path)) system.write(path, bytes, call === 'appendFile');
      else await files[call](path, bytes, { recursive: true });
    };

  /** `/tmp` and the home are stored once something is put into them. */
  async function storeParent(path: string): Promise<void> {
    const parent = parentOf(normalizePath(path));
    if (noEntries(parent)) await files.mkdir(parent, { recursive: true });
  }

  const fs: IFileSystem & Setup = {
    readFileBuffer,
    readFile: async (path, options) =>
      textCodec(encodingOf(options)).decode(await readFileBuffer(path)),
    writeFile: writeBy('writeFile'),
    appendFile: writeBy('appendFile'),
    exists: (path) =>
      fs.stat(path).then(
        () => true,
        (error: unknown) => {
          if (hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP', 'EINVAL', 'ENAMETOOLONG')) return false;
          throw error;
        },
      ),
    stat: statBy('stat'),
    lstat: statBy('lstat'),
    readdir: (path) =>
      read(
        path,
        () => files.readdir(path),
        () => noEntries(path),
      ),
    async readdirWithFileTypes(path) {
      const entries = await read(
        path,
        () => files.readdir(path, { withFileTypes: true }),
        () => noEntries(path),
      );
      return entries.map((entry) => ({ name: entry.name, ...kindOf(entry) }));
    },
    readlink: (path) => files.readlink(path),
    realpath: (path) =>
      read(
        path,
        () => files.realpath(path),
        () => system.stat(path) && path,
      ),

    async mkdir(path, options) {
      if (path === '/dev/fd') return;
      await storeParent(path);
      await files.mkdir(path, { recursive: options?.recursive });
    },
    async createExclusive(path, { mode, directory }) {
      await storeParent(path);
      await (directory
        ? files.mkdir(path, { mode })
        : files.writeFile(path, '', { flag: 'wx', mode }));
    },
    async rm(path, options) {
      if (system.owns(path)) return system.remove(path);
      // The `rmdir` command comes this way too.
      await files.rm(path, options).catch((error: unknown) => {
        if (!hasCode(error, 'EISDIR')) throw error;
        return files.rmdir(path);
      });
    },
    async cp(from, to, options) {
      if (system.owns(from) || system.owns(to)) return fs.writeFile(to, await readFileBuffer(from));
      await storeParent(to);
      await (options?.recursive
        ? files.cp(from, to, { recursive: true })
        : files.copyFile(from, to));
    },
    mv: (from, to) => storeParent(to).then(() => files.rename(from, to)),
    symlink: (target, path) => storeParent(path).then(() => files.symlink(target, path)),
    link: (existing, path) => storeParent(path).then(() => files.link(existing, path)),
    chmod: (path, mode) => files.chmod(path, mode),
    utimes: async (path, atime, mtime) => {
      if (!system.owns(path)) await files.utimes(path, atime, mtime);
    },

    resolvePath: (base, path) => normalizePath(path.startsWith('/') ? path : `${base}/${path}`),
    // It cannot be answered at once over a transport, and globs use `readdir`.
    getAllPaths: () => [],
    mkdirSync: (path) => system.addDirectory(path),
    writeFileSync: (path, content) => system.write(path, bytesOf(content)),
  };
  return fs;
}

import type { FileStat, FileType } from './file-system.ts';
import type { Dirent, EntryKind, ListedEntry, Stats } from './files.ts';

/** Each type's test, and its bits in a mode. */
const KINDS = {
  file: ['isFile', 0o100000],
  directory: ['isDirectory', 0o40000],
  symlink: ['isSymbolicLink', 0o120000],
  'character-device': ['isCharacterDevice', 0o20000],
  'block-device': ['isBlockDevice', 0o60000],
  fifo: ['isFIFO', 0o10000],
  socket: ['isSocket', 0o140000],
} as const;

/** On a prototype, so that what has them can still be cloned and compared as data. */
const TESTS = /* @__PURE__ */ (() =>
  Object.defineProperties(
    {},
    Object.fromEntries(
      Object.entries(KINDS).map(([type, [test]]) => [
        test,
        {
          value(this: { type: FileType }) {
            return this.type === type;
          },
        },
      ]),
    ),
  ))();

function withTests<Fields extends { type: FileType }>(fields: Fields): Fields & EntryKind {
  return Object.assign(Object.create(TESTS) as EntryKind, fields);
}

export function toStats(stat: FileStat): Stats {
  return withTests({
    ...stat,
    dev: 0,
    mode: stat.mode | KINDS[stat.type][1],
    blksize: 4096,
    blocks: Math.ceil(stat.size / 512),
    atime: new Date(stat.atimeMs),
    mtime: new Date(stat.mtimeMs),
    ctime: new Date(stat.ctimeMs),
    birthtime: new Date(stat.birthtimeMs),
  });
}

export function toDirent({ type, name, path }: ListedEntry): Dirent {
  return withTests({ type, name, parentPath: path.slice(0, -name.length - 1) || '/' });
}

import { OffshootError } from '../base/errors.ts';
import type { DirectoryEntry, FileStat } from '../fs/file-system.ts';
import { nameOf, parentOf } from '../fs/path.ts';
import { countRepeats } from '../fs/repeats.ts';
import type { Database } from './database.ts';
import { HAS_VALID_NAME, inodeColumns, isType, statOf, type InodeRow } from './inode.ts';
import { ROOT_INO, type Schema } from './schema.ts';

const MAX_CACHED_DIRECTORIES = 4096;

interface Directory {
  ino: number;
  parent?: Directory;
}

interface Queries {
  schema: Schema;
  root: string;
  child: string;
  list: string;
}

const ROOT: Directory = { ino: ROOT_INO };
// CROSS JOIN fixes the order, whatever statistics the file comes with.
const CHILDREN = 'FROM fs_dentry d CROSS JOIN fs_inode i ON i.ino = d.ino WHERE d.parent_ino = ?';
const CHILD_DIRECTORY = `SELECT i.ino ${CHILDREN} AND d.name = ? AND ${isType('directory')}`;

/** An entry that leads back up would make every walk endless. `verify` reports it. */
function isAncestor(ino: number, directory: Directory | undefined): boolean {
  for (let above = directory; above; above = above.parent) if (above.ino === ino) return true;
  return false;
}

/** Finds inodes by path, in any version of the schema. Paths are plain, and follow no symlink. */
export class Tree {
  readonly #db: Database;
  readonly #directories = new Map<string, Directory>();
  #epoch = -1;
  #queries: Queries | undefined;
  #linkCounts: Map<number, number> | undefined;

  constructor(db: Database) {
    this.#db = db;
  }

  lookup(path: string): FileStat | undefined {
    const { root, child } = this.#currentQueries();
    if (path === '/') {
      const [row] = this.#db.run<InodeRow>(root);
      const stat = row && this.#statOf(row);
      if (stat?.type === 'directory') return stat;
      throw new OffshootError('ECORRUPT', `${this.#db.name} is damaged: it has no root directory.`);
    }
    // Bound as text, a lone surrogate would match U+FFFD.
    const parent = path.isWellFormed() ? this.#directory(parentOf(path)) : undefined;
    const row = parent && this.#db.run<InodeRow>(child, parent.ino, nameOf(path))[0];
    return row && !isAncestor(row[0], parent) ? this.#statOf(row) : undefined;
  }

  /** One query, however many entries. Empty if `path` is no directory. */
  list(path: string): DirectoryEntry[] {
    const directory = path.isWellFormed() ? this.#directory(path) : undefined;
    if (!directory) return [];
    return this.#db
      .run<InodeRow<[string]>>(this.#currentQueries().list, directory.ino)
      .filter(([ino]) => !isAncestor(ino, directory))
      .map((row) => Object.assign(this.#statOf(row), { name: row[13] }));
  }

  /** Only damage gives a directory two names. */
  countRepeats(path: string): number {
    const query = `SELECT i.ino, ${isType('directory')} ${CHILDREN}`;
    return countRepeats(this.directoryIno(path) ?? 0, (ino) => {
      const rows = this.#db.run<[number, number]>(query, ino);
      return {
        entries: rows.length,
        below: rows.filter(([, isDirectory]) => isDirectory).map(([child]) => child),
      };
    });
  }

  target(ino: number): string {
    const query = 'SELECT CAST(target AS TEXT) FROM fs_symlink WHERE ino = ?';
    const target = this.#db.schema.has('fs_symlink') ? this.#db.value(query, ino) : undefined;
    if (typeof target === 'string') return target;
    const message = `${this.#db.name} is damaged: the symlink at inode ${ino} has no target.`;
    throw new OffshootError('ECORRUPT', message);
  }

  directoryIno(path: string): number | undefined {
    return this.#directory(path)?.ino;
  }

  /** For when a directory has moved or gone. */
  forgetDirectories(): void {
    this.#directories.clear();
  }

  #directory(path: string): Directory | undefined {
    if (path === '/') return ROOT;
    const [db, cache] = [this.#db, this.#directories];
    if (this.#epoch !== db.epoch || !db.mayCache || cache.size > MAX_CACHED_DIRECTORIES) {
      cache.clear();
      this.#epoch = db.epoch;
    }
    const ahead: string[] = [];
    let known = path;
    for (; known !== '/' && !cache.has(known); known = parentOf(known)) ahead.push(known);
    let directory = cache.get(known) ?? ROOT;
    for (const next of ahead.reverse()) {
      const ino = db.value(CHILD_DIRECTORY, directory.ino, nameOf(next)) as number | undefined;
      if (ino === undefined || isAncestor(ino, directory)) return undefined;
      directory = { ino, parent: directory };
      if (db.mayCache) cache.set(next, directory);
    }
    return directory;
  }

  #statOf(row: InodeRow): FileStat {
    const stat = statOf(row);
    if (this.#db.schema.has('fs_inode', 'nlink')) return stat;
    // The files of such a schema cannot change, so one count serves for good.
    this.#linkCounts ??= new Map(
      this.#db.run<[number, number]>(
        'SELECT ino, count(*) FROM fs_dentry GROUP BY ino HAVING count(*) > 1',
      ),
    );
    return { ...stat, nlink: this.#linkCounts.get(stat.ino) ?? 1 };
  }

  #currentQueries(): Queries {
    const { schema } = this.#db;
    if (this.#queries?.schema === schema) return this.#queries;
    const columns = inodeColumns(schema);
    return (this.#queries = {
      schema,
      root: `SELECT ${columns} FROM fs_inode i WHERE ino = ${ROOT_INO}`,
      child: `SELECT ${columns} ${CHILDREN} AND d.name = ?`,
      list: `SELECT ${columns}, d.name ${CHILDREN} AND ${HAS_VALID_NAME} ORDER BY d.name`,
    });
  }
}

import { fileError } from '../../fs/file-error.ts';
import { isPlainPath, nameOf, parentOf } from '../../fs/path.ts';
import type { Database } from '../database.ts';
import { secondsOf } from '../times.ts';

/** Everything below `?1`, as `0` is the character after `/`. */
const BELOW = "path >= ?1 || '/' AND path < ?1 || '0'";

/**
 * What a delta records of its base: the paths that are deleted (`fs_whiteout`), the inodes that were
 * copied up (`fs_origin`), and the paths at which it covers a base entry (`offshoot_covered`).
 */
export class Marks {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Comes before any change. */
  prepare(): void {
    this.#db.ensure('fs_whiteout', 'fs_origin', 'offshoot_covered');
  }

  isOverlay(): boolean {
    const db = this.#db;
    if (db.schema.has('offshoot_covered')) return true;
    // The Rust SDK keeps the base's path there.
    if (db.schema.tables.includes('fs_overlay_config')) return true;
    return db.count('fs_whiteout') + db.count('fs_origin') > 0;
  }

  hasWhiteout(path: string): boolean {
    if (!this.#db.schema.has('fs_whiteout') || !path.isWellFormed()) return false;
    return this.#db.value('SELECT 1 FROM fs_whiteout WHERE path = ?', path) !== undefined;
  }

  /** By path. One that is not plain can match no lookup, and so counts for nothing. */
  whiteouts(): string[] {
    if (!this.#db.schema.has('fs_whiteout')) return [];
    return this.#db
      .run<[string]>("SELECT path FROM fs_whiteout WHERE typeof(path) = 'text' ORDER BY path")
      .map(([path]) => path)
      .filter((path) => path !== '/' && isPlainPath(path));
  }

  /** The names that are deleted in one directory. It goes by `path`, which every dialect has. */
  whiteoutsIn(directory: string): Set<string> {
    if (!this.#db.schema.has('fs_whiteout') || !directory.isWellFormed()) return new Set();
    const rows = this.#db.run<[string]>(
      `SELECT path FROM fs_whiteout WHERE ${BELOW} AND instr(substr(path, length(?1) + 2), '/') = 0`,
      directory === '/' ? '' : directory,
    );
    return new Set(rows.map(([path]) => nameOf(path)));
  }

  addWhiteout(path: string): void {
    checkStorable(path);
    const time = secondsOf(Date.now());
    if (this.#db.schema.has('fs_whiteout', 'parent_path')) {
      const insert = 'REPLACE INTO fs_whiteout (path, parent_path, created_at) VALUES (?, ?, ?)';
      this.#db.run(insert, path, parentOf(path), time);
    } else {
      this.#db.run('REPLACE INTO fs_whiteout (path, created_at) VALUES (?, ?)', path, time);
    }
  }

  cover(path: string): void {
    this.#db.run('INSERT OR IGNORE INTO offshoot_covered VALUES (?)', path);
  }

  /** Undefined where another program made the delta. */
  covered(): Set<string> | undefined {
    if (!this.#db.schema.has('offshoot_covered')) return undefined;
    return new Set(this.#db.run<[string]>('SELECT path FROM offshoot_covered').flat());
  }

  /** Forgets the whiteouts and the covering at a path and below it. */
  clearPath(path: string): void {
    checkStorable(path);
    for (const table of ['fs_whiteout', 'offshoot_covered']) {
      this.#db.run(`DELETE FROM ${table} WHERE path = ?1 OR ${BELOW}`, path);
    }
  }

  clearAll(): void {
    for (const table of ['fs_whiteout', 'fs_origin', 'offshoot_covered']) {
      this.#db.run(`DELETE FROM ${table}`);
    }
  }

  originOf(deltaIno: number): number | undefined {
    if (!this.#db.schema.has('fs_origin')) return undefined;
    const query = 'SELECT CAST(base_ino AS INTEGER) FROM fs_origin WHERE delta_ino = ?';
    return (this.#db.value(query, deltaIno) ?? undefined) as number | undefined;
  }

  setOrigin(deltaIno: number, baseIno: number): void {
    this.#db.run('REPLACE INTO fs_origin (delta_ino, base_ino) VALUES (?, ?)', deltaIno, baseIno);
  }
}

export function checkStorable(path: string): void {
  if (path.isWellFormed()) return;
  throw fileError('ENOTSUP', 'change', path, 'an AgentFS delta takes only UTF-8 names');
}

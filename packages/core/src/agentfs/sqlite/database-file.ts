import { MIB } from '../../base/limits.ts';
import type { Device } from '../../device/device.ts';
import { Connection } from './connection.ts';
import { GatheringFile } from './gathering-file.ts';
import { LogFile, LoggedFile } from './logged-files.ts';

/** A commit logs about ten whole pages, and a flush takes longer the more it has to save. */
const PAGE_BYTES = 1024;
const CHECKPOINT_BYTES = 4 * MIB;
/** Where the header says whether the database expects a `-wal` file. */
export const JOURNAL_MODE = { at: 18, bytes: 2 };

export interface FileOptions {
  name: string;
  readOnly: boolean;
  /** Without a log, changes are not safe against a crash, which suits a file that is being built. */
  log?: Device;
  isRelaxed?: boolean;
  /** Reads what it can of a file that is cut short or has a damaged schema. */
  salvage?: boolean;
}

/** A SQLite database on a device: its settings, and what is done to the file as a whole. */
export class DatabaseFile {
  readonly sql: Connection;
  #main: GatheringFile;
  #log: LogFile | undefined;

  private constructor(sql: Connection, main: GatheringFile, log: LogFile | undefined) {
    this.sql = sql;
    this.#main = main;
    this.#log = log;
  }

  static async open(device: Device, options: FileOptions): Promise<DatabaseFile> {
    const { name, readOnly, isRelaxed = false } = options;
    const log = options.log && new LogFile(options.log, isRelaxed);
    const main = log ? new LoggedFile(device, log) : new GatheringFile(device);
    const sql = await Connection.open({ name, readOnly, main, log });
    const file = new DatabaseFile(sql, main, log);
    if (options.salvage) sql.run('PRAGMA writable_schema = ON');
    // The file may be anybody's.
    sql.run('PRAGMA trusted_schema = OFF');
    sql.run('PRAGMA cell_size_check = ON');
    // Temporary files are in memory either way, but only these are given back afterwards.
    sql.run('PRAGMA temp_store = FILE');
    if (readOnly) return file;
    sql.run('PRAGMA secure_delete = FAST');
    if (log) {
      sql.run('PRAGMA synchronous = FULL');
      sql.run(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_BYTES / file.setting('page_size')}`);
      sql.run(`PRAGMA journal_size_limit = ${2 * CHECKPOINT_BYTES}`);
    } else {
      sql.run(`PRAGMA page_size = ${PAGE_BYTES}`);
      sql.run('PRAGMA journal_mode = MEMORY');
      sql.run('PRAGMA synchronous = OFF');
    }
    return file;
  }

  get committedLogBytes(): number {
    return this.#log?.committedBytes ?? 0;
  }

  get logWrites(): number {
    return this.#log?.writes ?? 0;
  }

  /** Goes on with another instance, which has the same rows on other pages. */
  takeOver(other: DatabaseFile): void {
    this.sql.takeOver(other.sql);
    [this.#main, this.#log] = [other.#main, other.#log];
  }

  setting(name: 'page_size' | 'page_count' | 'freelist_count'): number {
    return this.sql.run(`PRAGMA ${name}`)[0]?.[0] as number;
  }

  vouch(): void {
    this.#log?.vouch();
  }

  flush(): void {
    if (this.#log) this.#log.flush();
    else this.#main.sync();
  }

  checkpoint(): void {
    this.sql.run('PRAGMA wal_checkpoint(TRUNCATE)');
    this.flush();
  }

  /** The copy holds no free page, and so nothing that was deleted. */
  copyTo(target: Device): void {
    const { vfs } = this.sql.engine;
    const copy = vfs.attach('copy', target);
    try {
      this.sql.run("VACUUM INTO 'copy'");
      copy.sync();
    } finally {
      vfs.files.delete('copy');
    }
  }
}

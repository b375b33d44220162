import { hasCode, OffshootError } from '../base/errors.ts';
import { MAX_PAYLOAD_BYTES } from '../base/limits.ts';
import type { Sql } from './sql.ts';
import { LATER_INODE_COLUMNS, REQUIRED_COLUMNS, TABLES, type Table } from './tables.ts';
import type { SchemaVersion } from './types.ts';

export const DEFAULT_CHUNK_BYTES = 4096;
export const ROOT_INO = 1;

export function listTables(sql: Sql): string[] {
  const rows = sql.run(`SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0
    AND substr(name, 1, 7) <> 'sqlite_' ORDER BY name`);
  return rows.map(([name]) => String(name));
}

/** The tables and columns that a database has, which tell its version and dialect. */
export class Schema {
  readonly tables: string[];
  readonly version: SchemaVersion;
  readonly chunkSize: number;
  /** False where the chunk size is only assumed. */
  readonly statesChunkSize: boolean;
  readonly #columns = new Map<string, string[]>();

  /** Refuses what is no AgentFS. */
  constructor(sql: Sql, name: string) {
    this.tables = listTables(sql);
    for (const table of this.tables.filter((found) => Object.hasOwn(TABLES, found))) {
      try {
        this.#columns.set(table, sql.columns(`SELECT * FROM ${table} LIMIT 0`));
      } catch (error) {
        // Only a database that is opened for salvage lists a table that SQLite could not parse.
        if (!hasCode(error, 'ECORRUPT')) throw error;
      }
    }
    const lack = this.#lack();
    if (lack) {
      const shown = this.tables.slice(0, 8).map((table) => JSON.stringify(table.slice(0, 80)));
      const held =
        shown.length > 0 ? `Its tables include ${shown.join(', ')}.` : 'It has no tables.';
      const message = `${name} is a SQLite database, but not an AgentFS: ${lack}. ${held}`;
      throw new OffshootError('EFORMAT', message);
    }
    const setting = (key: string): string | undefined => {
      if (!this.has('fs_config')) return undefined;
      const query = 'SELECT CAST(value AS TEXT) FROM fs_config WHERE key = ?';
      return (sql.run(query, [key])[0]?.[0] as string | null | undefined)?.slice(0, 80);
    };
    checkStatedVersion(setting('schema_version'), name);
    const stated = setting('chunk_size');
    this.version = this.#version();
    this.statesChunkSize = stated !== undefined;
    this.chunkSize = Number(stated ?? DEFAULT_CHUNK_BYTES);
    const { chunkSize } = this;
    if (!Number.isInteger(chunkSize) || chunkSize < 1 || chunkSize > MAX_PAYLOAD_BYTES) {
      const message = `${name} is damaged: its chunk_size is ${JSON.stringify(stated)}.`;
      throw new OffshootError('ECORRUPT', message);
    }
  }

  has(table: Table, column?: string): boolean {
    const columns = this.#columns.get(table);
    return columns !== undefined && (column === undefined || columns.includes(column));
  }

  columnsOf(table: Table): string[] {
    return this.#columns.get(table) ?? [];
  }

  #lack(): string | undefined {
    for (const table of ['fs_inode', 'fs_dentry', 'fs_data'] as const) {
      if (!this.has(table)) return `it has no table ${table}`;
    }
    for (const [table, columns] of this.#columns) {
      const missing = REQUIRED_COLUMNS[table as Table]?.find((name) => !columns.includes(name));
      if (missing) return `its table ${table} has no column ${missing}`;
    }
    if (this.has('fs_data', 'chunk_index') || this.has('fs_data', 'offset')) return undefined;
    return 'its table fs_data has no column chunk_index';
  }

  #version(): SchemaVersion {
    if (!this.has('fs_data', 'chunk_index')) return '0.0';
    if (!this.has('fs_inode', 'nlink')) return '0.1';
    if (LATER_INODE_COLUMNS.every((column) => this.has('fs_inode', column))) return '0.4';
    return this.has('fs_origin') || this.has('fs_inode', 'rdev') ? '0.3' : '0.2';
  }
}

function checkStatedVersion(stated: string | undefined, name: string): void {
  const [major = 0, minor = 0] = (stated ?? '').split('.').map(Number);
  if (!(major > 0 || minor > 4)) return;
  const message = `${name} has AgentFS schema ${JSON.stringify(stated)}. Offshoot reads up to 0.4.`;
  throw new OffshootError('EVERSION', message);
}

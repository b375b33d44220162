import { openAgentFsOnSql } from '@offshoot/core/agentfs/open-on-sql.ts';
import { listTables, Schema } from '@offshoot/core/agentfs/schema.ts';
import type { Sql } from '@offshoot/core/agentfs/sql.ts';
import { TABLES } from '@offshoot/core/agentfs/tables.ts';
import type { AgentFs, AgentFsOptions } from '@offshoot/core/agentfs/types.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import type { StateSource } from '@offshoot/core/workspace/state.ts';
import { ObjectSql } from './object-sql.ts';
import type { ObjectStorage } from './runtime.ts';
import { exportTables } from './sqlite-file/export-tables.ts';
import { FileReader } from './sqlite-file/file-reader.ts';
import { importTables } from './sqlite-file/import-tables.ts';

const NAME = "The Durable Object's AgentFS";
/** A new AgentFS has rows here: its settings, and its root directory. */
const NEVER_EMPTY = ['fs_config', 'fs_inode'];

function agentFsTables(sql: Sql): string[] {
  return listTables(sql).filter((table) => Object.hasOwn(TABLES, table));
}

export function hasAgentFsData(sql: Sql): boolean {
  return agentFsTables(sql).some(
    (table) => !NEVER_EMPTY.includes(table) && sql.run(`SELECT 1 FROM ${table} LIMIT 1`).length > 0,
  );
}

export function dropAgentFs(sql: Sql): void {
  for (const table of agentFsTables(sql)) sql.run(`DROP TABLE ${table}`);
}

/**
 * Opens the AgentFS in a Durable Object's own SQLite, and adds its tables if they are missing.
 * An object has one: a `WorkspaceObject` keeps its keys and tool calls in the same.
 */
export function openAgentFs(storage: ObjectStorage, options: AgentFsOptions = {}): AgentFs {
  return openAgentFsOnSql(new ObjectSql(storage), { name: NAME, ...options });
}

/** Fills an empty device with the object's AgentFS, as a database file that any SQLite opens. */
export function exportAgentFs(storage: ObjectStorage, to: Device): void {
  const sql = new ObjectSql(storage);
  exportTables(
    sql,
    new Schema(sql, NAME).tables.filter((table) => Object.hasOwn(TABLES, table)),
    to,
  );
}

/**
 * Copies an AgentFS database file into an object whose own is missing or empty: all of it, or
 * nothing. `wal` is its `-wal` file. Tables that are not AgentFS's are left out, and named.
 */
export function importAgentFs(
  storage: ObjectStorage,
  from: Device,
  { wal, name = 'The database' }: { wal?: Device; name?: string } = {},
): { skippedTables: string[] } {
  const sql = new ObjectSql(storage);
  return sql.transaction(() => {
    if (hasAgentFsData(sql))
      throw new OffshootError('EEXIST', `${NAME} has data already. Import into a new object.`);
    dropAgentFs(sql);
    const skippedTables = importTables(new FileReader(from, wal, name), Object.keys(TABLES), sql);
    if (agentFsTables(sql).length === 0) {
      throw new OffshootError(
        'EFORMAT',
        `${name} has none of AgentFS's tables. If it has a -wal file, give that too.`,
      );
    }
    // Refuses what is no AgentFS, which undoes the import.
    new Schema(sql, name);
    return { skippedTables };
  });
}

export function stateOf(storage: ObjectStorage): StateSource {
  return {
    exists: () => agentFsTables(new ObjectSql(storage)).length > 0,
    open() {
      const agentFs = openAgentFs(storage);
      return Promise.resolve({
        kv: agentFs.kv,
        tools: agentFs.tools,
        batch: (work) => agentFs.batch(work),
        copyTo: (target) => exportAgentFs(storage, target),
        close: () => undefined,
      });
    },
  };
}

import { invalid } from '../base/arguments.ts';
import { MIB } from '../base/limits.ts';
import { DEFAULT_DIRECTORY_MODE } from '../fs/metadata.ts';
import { TYPE_BITS } from './inode.ts';
import { DEFAULT_CHUNK_BYTES, ROOT_INO } from './schema.ts';
import type { Sql } from './sql.ts';
import { SPECIFIED_TABLES, TABLES } from './tables.ts';
import { secondsOf } from './times.ts';

export function checkChunkSize(chunkSize = DEFAULT_CHUNK_BYTES): number {
  // A Durable Object's rows end at 2 MB.
  if (Number.isInteger(chunkSize) && chunkSize >= 1 && chunkSize <= MIB) return chunkSize;
  throw invalid('`chunkSize`', `a whole number from 1 to ${MIB}`, chunkSize);
}

export function insertRoot(sql: Sql): void {
  sql.run(
    `INSERT OR IGNORE INTO fs_inode (ino, mode, nlink, atime, mtime, ctime)
     VALUES (${ROOT_INO}, ?1, 1, ?2, ?2, ?2)`,
    [TYPE_BITS.directory | DEFAULT_DIRECTORY_MODE, secondsOf(Date.now())],
  );
}

/** Makes the tables of version 0.4 and the root directory. */
export function createSchema(sql: Sql, chunkSize: number): void {
  sql.transaction(() => {
    for (const statement of SPECIFIED_TABLES.flatMap((table) => TABLES[table])) sql.run(statement);
    sql.run("INSERT INTO fs_config VALUES ('chunk_size', ?), ('schema_version', '0.4')", [
      String(chunkSize),
    ]);
    insertRoot(sql);
  });
}

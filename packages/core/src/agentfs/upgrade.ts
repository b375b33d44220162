import { OffshootError } from '../base/errors.ts';
import { parentOf } from '../fs/path.ts';
import { Chunks } from './chunks.ts';
import type { Database } from './database.ts';
import { STATUS } from './find-calls.ts';
import { ROOT_INO } from './schema.ts';
import { LATER_INODE_COLUMNS, SPECIFIED_TABLES, TABLES } from './tables.ts';

export const OLD_DATA = 'offshoot_old_data';

/** Cuts the pieces of schema 0.0, which wait in `OLD_DATA`, into chunks, and drops that table. */
export function rechunk(db: Database): void {
  const chunks = new Chunks(db);
  const pieces = db.run<[number, number, number]>(
    `SELECT rowid, ino, "offset" FROM ${OLD_DATA} ORDER BY ino, "offset"`,
  );
  let [current, size] = [0, 0];
  for (const [rowid, ino, offset] of pieces) {
    if (ino !== current) [current, size] = [ino, 0];
    const data = db.value(`SELECT CAST(data AS BLOB) FROM ${OLD_DATA} WHERE rowid = ?`, rowid);
    if (!(data instanceof Uint8Array) || !Number.isSafeInteger(offset) || offset < 0) {
      throw new OffshootError('ECORRUPT', `${db.name} is damaged: inode ${ino} has a bad chunk.`);
    }
    // A gap stays one: from the chunk in which this piece starts, all before counts as written.
    chunks.write(ino, Math.max(size, offset - (offset % db.schema.chunkSize)), data, offset);
    size = Math.max(size, offset + data.length);
  }
  db.run(`DROP TABLE ${OLD_DATA}`);
}

export function recountLinks(db: Database): void {
  db.run(`UPDATE fs_inode SET nlink = counted.names
    FROM (SELECT ino, count(*) AS names FROM fs_dentry GROUP BY ino) AS counted
    WHERE counted.ino = fs_inode.ino`);
  db.run(`UPDATE fs_inode SET nlink = 1 WHERE ino = ${ROOT_INO}`);
}

export function deriveParentPaths(db: Database): void {
  for (const [path] of db.run<[string]>(
    "SELECT path FROM fs_whiteout WHERE typeof(path) = 'text'",
  )) {
    db.run('UPDATE fs_whiteout SET parent_path = ? WHERE path = ?', parentOf(path), path);
  }
}

/** Brings a database to version 0.4. Returns false, and writes nothing, if it is there already. */
export function upgrade(db: Database): boolean {
  const old = db.schema;
  return db.transaction(() => {
    if (old.version === '0.4') return false;
    for (const column of LATER_INODE_COLUMNS.filter((name) => !old.has('fs_inode', name))) {
      db.run(`ALTER TABLE fs_inode ADD COLUMN ${column} INTEGER NOT NULL DEFAULT 0`);
    }
    if (!old.has('fs_inode', 'nlink')) recountLinks(db);
    if (old.version === '0.0') {
      db.run(`ALTER TABLE fs_data RENAME TO ${OLD_DATA}`);
      db.run(TABLES.fs_data[0]);
    }
    db.reloadSchema();
    db.ensure(...SPECIFIED_TABLES);
    db.run("INSERT OR IGNORE INTO fs_config VALUES ('chunk_size', ?)", String(old.chunkSize));
    db.run("INSERT OR REPLACE INTO fs_config VALUES ('schema_version', '0.4')");
    if (old.version === '0.0') rechunk(db);
    if (!db.schema.has('fs_whiteout', 'parent_path')) {
      // The default lets the program that made the table go on inserting.
      db.run("ALTER TABLE fs_whiteout ADD COLUMN parent_path TEXT NOT NULL DEFAULT ''");
      deriveParentPaths(db);
      db.run(TABLES.fs_whiteout[1]);
    }
    if (!db.schema.has('tool_calls', 'status')) {
      db.run("ALTER TABLE tool_calls ADD COLUMN status TEXT NOT NULL DEFAULT 'pending'");
      db.run(`UPDATE tool_calls AS c SET status = ${STATUS}`);
    }
    db.reloadSchema();
    return true;
  });
}

import { DEFAULT_DIRECTORY_MODE, DEFAULT_FILE_MODE } from '../fs/metadata.ts';
import { joinPath } from '../fs/path.ts';
import { insertRoot } from './create-schema.ts';
import type { Database } from './database.ts';
import { AgentFsDriver } from './driver.ts';
import {
  DIRECTORIES,
  HAS_VALID_NAME,
  IS_DIRECTORY,
  isType,
  TYPE_BITS,
  TYPE_MASK,
} from './inode.ts';
import { Marks } from './overlay/marks.ts';
import { deleteInodes } from './remove-inodes.ts';
import { CHUNK_BYTES, isBadChunk, isJson, REACHABLE, STORED_BYTES } from './rules.ts';
import { ROOT_INO } from './schema.ts';
import { deriveParentPaths, recountLinks } from './upgrade.ts';
import type { Writer } from './writer.ts';

const LOST = '/lost+found';

/**
 * Makes salvaged rows obey the specification, and returns a sentence for each loss. A gap in a file
 * is taken for zeros only if `hasAllChunks`.
 */
export function repair(db: Database, hasAllChunks: boolean): string[] {
  const losses = [
    ...remakeInodes(db, hasAllChunks),
    ...dropBrokenInodes(db, hasAllChunks),
    ...repairTree(db),
  ];
  const keys = db.run<[string]>(
    `DELETE FROM kv_store WHERE ${isJson('value')} IS NOT 1 OR typeof(key) <> 'text'
     RETURNING CAST(key AS TEXT)`,
  );
  for (const column of ['parameters', 'result']) {
    db.run(`UPDATE tool_calls SET ${column} = json_quote(CAST(${column} AS TEXT))
      WHERE NOT ${isJson(column)}`);
  }
  const whiteouts = JSON.stringify(new Marks(db).whiteouts());
  db.run('DELETE FROM fs_whiteout WHERE path NOT IN (SELECT value FROM json_each(?))', whiteouts);
  deriveParentPaths(db);
  return [...losses, ...keys.map(([key]) => `the key ${JSON.stringify(key)} could not be saved.`)];
}

/** A lost inode can be told from its entries, or from its chunks if the last one is among them. */
function remakeInodes(db: Database, hasAllChunks: boolean): string[] {
  const insert = 'INSERT INTO fs_inode (ino, mode, size, atime, mtime, ctime)';
  const isLost = (ino: string): string =>
    `typeof(${ino}) = 'integer' AND ${ino} > ${ROOT_INO} AND ${ino} NOT IN (SELECT ino FROM fs_inode)`;
  const directories = db.run<[number]>(
    `${insert} SELECT DISTINCT parent_ino, ?, 0, 0, 0, 0 FROM fs_dentry
     WHERE ${isLost('parent_ino')} RETURNING ino`,
    TYPE_BITS.directory | DEFAULT_DIRECTORY_MODE,
  );
  const files = db.run<[number]>(
    `${insert} SELECT ino, ?1, sum(${CHUNK_BYTES}) AS size, 0, 0, 0 FROM fs_data c
     WHERE ${isLost('ino')} GROUP BY ino
     HAVING (size - 1) / ?2 = max(chunk_index) AND (?3 OR size % ?2 > 0) RETURNING ino`,
    ...[TYPE_BITS.file | DEFAULT_FILE_MODE, db.schema.chunkSize, Number(hasAllChunks)],
  );
  return [...directories, ...files].map(
    ([ino]) => `inode ${ino} is saved without its mode, owner and times.`,
  );
}

function dropBrokenInodes(db: Database, hasAllChunks: boolean): string[] {
  db.run(`DELETE FROM fs_inode AS i WHERE ino = ${ROOT_INO} AND NOT ${IS_DIRECTORY}`);
  insertRoot(db.sql);
  const broken = db.run<[number]>(
    `SELECT ino FROM fs_inode i WHERE ino <> ${ROOT_INO} AND (typeof(size) <> 'integer' OR size < 0
      OR (mode & ${TYPE_MASK}) NOT IN (${Object.values(TYPE_BITS).join()})
      OR ${isType('symlink')} AND ino NOT IN (SELECT ino FROM fs_symlink)
      OR ${isType('file')} AND (${hasAllChunks ? '0' : `${STORED_BYTES} <> size`}
        OR EXISTS (SELECT 1 FROM fs_data c WHERE c.ino = i.ino AND ${isBadChunk(db.schema)})))`,
  );
  deleteInodes(db, broken.flat());
  for (const [table, type] of [
    ['fs_data', 'file'],
    ['fs_symlink', 'symlink'],
  ] as const) {
    db.run(
      `DELETE FROM ${table} WHERE ino NOT IN (SELECT ino FROM fs_inode i WHERE ${isType(type)})`,
    );
  }
  db.run('DELETE FROM fs_origin WHERE delta_ino NOT IN (SELECT ino FROM fs_inode)');
  const lost = db.run<[string, number]>(
    'SELECT CAST(name AS TEXT), parent_ino FROM fs_dentry WHERE ino NOT IN (SELECT ino FROM fs_inode)',
  );
  const pathOf = pathFinder(db);
  return lost.map(([name, parent]) => {
    return `${JSON.stringify(joinPath(pathOf(parent), name))} could not be saved.`;
  });
}

function pathFinder(db: Database): (ino: number) => string {
  const rows = db.run<[number, string, number]>(
    `SELECT ino, CAST(name AS TEXT), parent_ino FROM fs_dentry WHERE ino IN ${DIRECTORIES}`,
  );
  const entries = new Map(rows.map(([ino, ...entry]) => [ino, entry]));
  return (start) => {
    let path = '';
    for (let ino = start, seen = new Set(); ino !== ROOT_INO;) {
      const entry = seen.has(ino) ? undefined : entries.get(ino);
      if (!entry) return `(inode ${ino})${path}`;
      seen.add(ino);
      [path, ino] = [`/${entry[0]}${path}`, entry[1]];
    }
    return path || '/';
  };
}

function repairTree(db: Database): string[] {
  db.run(`DELETE FROM fs_dentry AS d WHERE ino = ${ROOT_INO} OR NOT ${HAS_VALID_NAME}
    OR ino NOT IN (SELECT ino FROM fs_inode) OR parent_ino NOT IN ${DIRECTORIES}`);
  db.run(`DELETE FROM fs_dentry WHERE ino IN ${DIRECTORIES}
    AND id NOT IN (SELECT min(id) FROM fs_dentry GROUP BY ino)`);
  const driver = new AgentFsDriver(db);
  const writer = driver.writer as Writer;
  const notes: string[] = [];
  let folder: string | undefined;
  const adopt = (ino: number): void => {
    if (folder === undefined) {
      for (folder = LOST; driver.lookup(folder);) folder += '+';
      writer.create(folder, { type: 'directory', mode: 0o700 });
    }
    writer.addName(ino, `${folder}/${ino}`);
    notes.push(`inode ${ino} lost its name, and is saved as ${folder}/${ino}.`);
  };
  const nameless = `SELECT ino FROM fs_inode
    WHERE ino <> ${ROOT_INO} AND ino NOT IN (SELECT ino FROM fs_dentry)`;
  db.run<[number]>(nameless).flat().forEach(adopt);
  // What is still out of reach hangs from a ring of directories.
  const ringed = `SELECT ino FROM fs_inode i WHERE ${IS_DIRECTORY} AND ino NOT IN ${REACHABLE} LIMIT 1`;
  for (let ino = db.value(ringed); ino !== undefined; ino = db.value(ringed)) {
    db.run('DELETE FROM fs_dentry WHERE ino = ?', ino);
    adopt(ino as number);
  }
  recountLinks(db);
  return notes;
}

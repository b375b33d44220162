import type { Database } from './database.ts';
import { isType } from './inode.ts';
import { ROOT_INO } from './schema.ts';
import type { Time } from './times.ts';

/** Bounds the length of a parameter. */
const INODES_PER_STATEMENT = 20_000;
const GIVEN = '(SELECT value FROM json_each(?1))';

/** A list goes in as JSON, so that it is one parameter and one statement however long it is. */
function* listsOf(inos: readonly number[]): Generator<string> {
  for (let at = 0; at < inos.length; at += INODES_PER_STATEMENT) {
    yield JSON.stringify(inos.slice(at, at + INODES_PER_STATEMENT));
  }
}

/** Deletes inodes with all that they own. */
export function deleteInodes(db: Database, inos: readonly number[]): void {
  for (const list of listsOf(inos)) {
    db.run(`DELETE FROM fs_data WHERE ino IN ${GIVEN}`, list);
    db.run(`DELETE FROM fs_inode WHERE ino IN ${GIVEN}`, list);
    if (db.schema.has('fs_symlink')) db.run(`DELETE FROM fs_symlink WHERE ino IN ${GIVEN}`, list);
    if (db.schema.has('fs_origin')) {
      db.run(`DELETE FROM fs_origin WHERE delta_ino IN ${GIVEN}`, list);
    }
  }
}

/** Takes `count` names from an inode that has others too. */
export function dropLinks(db: Database, ino: number, count: number, time: Time): void {
  const update = 'UPDATE fs_inode SET nlink = nlink - ?, ctime = ?, ctime_nsec = ? WHERE ino = ?';
  db.run(update, count, ...time, ino);
}

/** Empties a directory, in a few statements for each level of it and none for each entry. */
export function removeBelow(db: Database, top: number, time: Time): void {
  const seen = new Set([ROOT_INO, top]);
  const doomed: number[] = [];
  const shared = new Map<number, { nlink: number; names: number }>();
  for (let level = [top]; level.length > 0;) {
    const next: number[] = [];
    for (const list of listsOf(level)) {
      const children = db.run<[number, number, number]>(
        `SELECT i.ino, i.nlink, ${isType('directory')} FROM fs_dentry d
         CROSS JOIN fs_inode i ON i.ino = d.ino WHERE d.parent_ino IN ${GIVEN}`,
        list,
      );
      db.run(`DELETE FROM fs_dentry WHERE parent_ino IN ${GIVEN}`, list);
      for (const [ino, nlink, hasChildren] of children) {
        if (!hasChildren && nlink > 1) {
          shared.set(ino, { nlink, names: (shared.get(ino)?.names ?? 0) + 1 });
        } else if (!seen.has(ino)) {
          doomed.push(ino);
          if (hasChildren) next.push(ino);
          seen.add(ino);
        }
      }
    }
    level = next;
  }
  for (const [ino, { nlink, names }] of shared) {
    if (names >= nlink) doomed.push(ino);
    else dropLinks(db, ino, names, time);
  }
  deleteInodes(db, doomed);
}

import initSqlite from '@sqlite.org/sqlite-wasm';
import type { Message } from '../messages.ts';
import { check } from '../result.ts';

/** Each setting, and what SQLite must answer once it is in force. The order matters. */
const PRAGMAS = [
  ['locking_mode', 'exclusive'],
  // The fastest for 10 KB rows, both to write and to read, of the sizes from 4 to 64 KiB.
  ['page_size', 32_768],
  ['journal_mode', 'wal'],
  // FULL
  ['synchronous', 2],
  // The 32 MiB that Offshoot's cache has.
  ['cache_size', -32_768],
] as const;

export interface SqliteTurns {
  /** One transaction. */
  insert(message: Message): void;
  last(limit: number): Message[];
}

/** sqlite-wasm at its fastest durable setting: one table, no index, and prepared statements. */
export async function openSqlite(): Promise<SqliteTurns> {
  const pool = await (await initSqlite()).installOpfsSAHPoolVfs({});
  const database = new pool.OpfsSAHPoolDb('/turns.db');
  for (const [name, value] of PRAGMAS) {
    database.exec(`PRAGMA ${name} = ${value}`);
    check(database.selectValue(`PRAGMA ${name}`) === value, `SQLite's ${name} to be ${value}`);
  }
  database.exec('CREATE TABLE turns (id INTEGER PRIMARY KEY, role TEXT, content TEXT)');
  const insert = database.prepare('INSERT INTO turns (role, content) VALUES (?, ?)');
  const select = database.prepare('SELECT role, content FROM turns ORDER BY id DESC LIMIT ?');
  return {
    insert: ({ role, content }) => void insert.bind([role, content]).stepReset(),
    last(limit) {
      const messages: Message[] = [];
      select.bind([limit]);
      while (select.step()) {
        messages.push({ role: select.get(0) as string, content: select.get(1) as string });
      }
      select.reset();
      return messages.reverse();
    },
  };
}

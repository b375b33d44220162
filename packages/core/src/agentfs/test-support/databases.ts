import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import startSqlite from '@sqlite.org/sqlite-wasm';
import { onTestFinished } from 'vitest';
import { readRange } from '../../device/device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { openAgentFs } from '../index.ts';

export const create = (options = {}) => openAgentFs(new MemoryDevice(), options);
export const bytesOf = (device) => Buffer.from(readRange(device, 0, device.size));
export const deviceOf = (bytes) => new MemoryDevice(new Uint8Array(bytes));

export function fixture(name: string) {
  const url = new URL(`fixtures/${name}.gz`, import.meta.url);
  return existsSync(url) ? gunzipSync(readFileSync(url)) : undefined;
}

/** Opens the two files of a database in a volume. */
export async function openIn(volume, options = {}) {
  const device = await volume.open('db', { create: true });
  const wal = await volume.open('db-wal', { create: true });
  return openAgentFs(device, { name: 'db', wal, ...options });
}

export function exported(agent) {
  const copy = new MemoryDevice();
  agent.copyTo(copy);
  return bytesOf(copy);
}

/** A path in a folder that is removed when the test ends. */
export function scratchPath(bytes?: Uint8Array) {
  const folder = mkdtempSync(join(tmpdir(), 'offshoot-agentfs-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, 'agent.db');
  if (bytes) writeFileSync(path, bytes);
  return path;
}

const stock: any = await startSqlite();
let copies = 0;

/** Runs SQL on a copy of a database in sqlite-wasm as it comes, with none of our code. */
export function runStock(bytes: Uint8Array, sql: string) {
  const name = `/copy-${copies++}.db`;
  stock.capi.sqlite3_js_posix_create_file(name, new Uint8Array(bytes));
  const db = new stock.oo1.DB(name, 'w');
  db.exec('PRAGMA locking_mode = EXCLUSIVE');
  const rows: unknown[][] = [];
  for (const statement of sql.split(/;(?! END)/).filter((text) => text.trim())) {
    rows.push(...db.exec(statement, { returnValue: 'resultRows' }));
  }
  const after = Buffer.from(stock.capi.sqlite3_js_db_export(db));
  db.close();
  return { output: rows.map((row) => row.join('|')).join('\n'), bytes: after };
}

export const openEdited = (bytes, sql: string, options = {}) =>
  openAgentFs(deviceOf(runStock(bytes, sql).bytes), { name: 'a.db', ...options });

export function codeOf(call: () => unknown) {
  try {
    call();
  } catch (error: any) {
    return error.code ?? error.message;
  }
  return 'no failure';
}

import type { Sql } from '@offshoot/core/agentfs/sql.ts';
import { shortText } from '@offshoot/core/base/arguments.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { GuardedVolume, type RawVolume } from '@offshoot/core/device/guarded-volume.ts';
import { useNativeZstd } from './native-zstd.ts';
import { ObjectSql } from './object-sql.ts';
import { PagedDevice, PAGES_A_DEVICE } from './paged-device.ts';
import type { ObjectStorage } from './runtime.ts';

const TABLES = [
  `CREATE TABLE IF NOT EXISTS offshoot_devices (
    id INTEGER PRIMARY KEY, volume TEXT NOT NULL, name TEXT NOT NULL, size INTEGER NOT NULL,
    UNIQUE (volume, name))`,
  'CREATE TABLE IF NOT EXISTS offshoot_pages (id INTEGER PRIMARY KEY, bytes BLOB NOT NULL)',
];

/** An object runs in one place only, so its memory is all the lock that it needs. */
const writers = new WeakMap<ObjectStorage, Set<string>>();

/** The options of `openVolume`. */
export interface VolumeOptions {
  /** Changes nothing, and does not keep a writer out. */
  readOnly?: boolean;
}

export function devicesOf(sql: Sql, volume: string): Map<string, number> {
  if (sql.run("SELECT 1 FROM sqlite_master WHERE name = 'offshoot_devices'").length === 0)
    return new Map();
  const rows = sql.run('SELECT name, id FROM offshoot_devices WHERE volume = ?', [volume]);
  return new Map(rows as [string, number][]);
}

export function removeDevice(sql: Sql, id: number | undefined): void {
  if (id === undefined) return;
  const rows = [id * PAGES_A_DEVICE, (id + 1) * PAGES_A_DEVICE];
  sql.run('DELETE FROM offshoot_pages WHERE id >= ? AND id < ?', rows);
  sql.run('DELETE FROM offshoot_devices WHERE id = ?', [id]);
}

export function removeVolume(sql: Sql, volume: string): void {
  for (const id of devicesOf(sql, volume).values()) removeDevice(sql, id);
}

/** Neither may be open. */
export function replaceVolume(sql: Sql, volume: string, replacement: string): void {
  removeVolume(sql, volume);
  sql.run('UPDATE offshoot_devices SET volume = ? WHERE volume = ?', [volume, replacement]);
}

export function createDevice(sql: Sql, volume: string, name: string): number {
  for (const statement of TABLES) sql.run(statement);
  const insert = 'INSERT INTO offshoot_devices (volume, name, size) VALUES (?, ?, 0) RETURNING id';
  return Number(sql.run(insert, [volume, name])[0]?.[0]);
}

/**
 * Opens a named volume in a Durable Object's SQLite storage, for any of the synchronous engines.
 *
 * ```ts
 * const store = await openTurnStore(openVolume(this.ctx.storage, 'chats'));
 * ```
 */
export function openVolume(
  storage: ObjectStorage,
  name: string,
  { readOnly = false }: VolumeOptions = {},
): Volume {
  shortText("A volume's name", name);
  useNativeZstd();
  const sql = new ObjectSql(storage);
  const taken = writers.get(storage) ?? new Set();
  if (!readOnly && taken.has(name)) {
    throw new OffshootError(
      'ELOCKED',
      `The volume ${name} is open for writing already. Close it first.`,
    );
  }
  if (!readOnly) writers.set(storage, taken.add(name));
  const raw: RawVolume = {
    open(device, create) {
      const id =
        devicesOf(sql, name).get(device) ?? (create ? createDevice(sql, name, device) : undefined);
      if (id === undefined) throw new OffshootError('ENOENT', `${device} does not exist.`);
      return new PagedDevice(sql, id);
    },
    list: () => [...devicesOf(sql, name).keys()],
    remove: (device) => removeDevice(sql, devicesOf(sql, name).get(device)),
    close() {
      if (!readOnly) taken.delete(name);
    },
  };
  return new GuardedVolume(raw, { readOnly });
}

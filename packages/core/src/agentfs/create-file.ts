import { equalBytes, toUtf8 } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';
import { checkEmpty, readRange, type Device } from '../device/device.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { createSchema } from './create-schema.ts';
import { Database } from './database.ts';
import { DatabaseFile, JOURNAL_MODE } from './sqlite/database-file.ts';

const WAL_MODE = 2;
/** Lies in the `-wal` file while the first pages are written, which no log can protect. */
const CREATING = /* @__PURE__ */ toUtf8('Offshoot is creating this database.\n');

export function isInWalMode(device: Device): boolean {
  return readRange(device, JOURNAL_MODE.at, 1)[0] === WAL_MODE;
}

export function isHalfCreated(device: Device, log: Device): boolean {
  if (log.size !== CREATING.length || device.size > MIB) return false;
  return equalBytes(readRange(log, 0, log.size), CREATING);
}

/** Makes a database on an empty device and lets `fill` add to it. Only the end is flushed. */
export async function buildDatabase<T>(
  device: Device,
  name: string,
  chunkSize: number,
  fill: (db: Database) => Promise<T> | T,
): Promise<T> {
  checkEmpty(device, name);
  const file = await DatabaseFile.open(device, { name, readOnly: false });
  try {
    createSchema(file.sql, chunkSize);
    const result = await fill(new Database(file.sql, { name, readOnly: false, isPrivate: true }));
    file.flush();
    return result;
  } finally {
    file.sql.close();
  }
}

export async function blankDatabase(name: string, chunkSize: number): Promise<MemoryDevice> {
  const blank = new MemoryDevice();
  await buildDatabase(blank, name, chunkSize, () => undefined);
  blank.write(Uint8Array.of(WAL_MODE, WAL_MODE), JOURNAL_MODE.at);
  return blank;
}

/** Writes a new database so that, after a crash, the next opening knows to start again. */
export function install(blank: Device, device: Device, log: Device): void {
  if (!isHalfCreated(device, log)) log.truncate(0);
  // A mark that was found may be in the system's cache alone.
  log.write(CREATING, 0);
  log.flush();
  device.write(readRange(blank, 0, blank.size), 0);
  device.flush();
  log.truncate(0);
  log.flush();
}

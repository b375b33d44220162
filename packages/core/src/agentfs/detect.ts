import { fromUtf8 } from '../base/bytes.ts';
import { readRange, type Device } from '../device/device.ts';

const SQLITE_MAGIC = 'SQLite format 3\0';

/** Whether a device starts as every SQLite database does. Only opening tells if it is an AgentFS. */
export function isSqlite(device: Pick<Device, 'size' | 'read'>): boolean {
  return fromUtf8(readRange(device, 0, SQLITE_MAGIC.length)) === SQLITE_MAGIC;
}

import { hasCode, OffshootError } from '../../base/errors.ts';
import type { Device, Volume } from '../../device/device.ts';
import {
  COMPACTION_FILE,
  INDEX_CACHE_FILE,
  JOURNAL_FILE,
  STORE_FILE_NAMES,
  TABLE_FILES,
  type TableName,
} from '../file-names.ts';
import { absentDevice } from '../../device/fixed-view.ts';

export interface StoreDevices {
  readonly readOnly: boolean;
  readonly journal: Device;
  readonly compaction: Device;
  readonly indexCache: Device;
  readonly totalBytes: () => number;
  readonly table: (name: TableName) => Device;
  readonly close: () => void;
}

/** Opens all of a store's devices at once, or none. Read-only, it creates nothing. */
export async function openStoreDevices(volume: Volume, readOnly: boolean): Promise<StoreDevices> {
  const outcomes = await Promise.allSettled(
    STORE_FILE_NAMES.map((name) => volume.open(name, { create: !readOnly })),
  );
  const devices = new Map<string, Device>();
  const failures: unknown[] = [];
  outcomes.forEach((outcome, index) => {
    if (outcome.status === 'fulfilled') devices.set(STORE_FILE_NAMES[index] ?? '', outcome.value);
    else if (!readOnly || !hasCode(outcome.reason, 'ENOENT')) failures.push(outcome.reason);
  });
  const close = (): void => devices.forEach((device) => device.close());
  if (failures.length > 0) {
    close();
    throw failures[0];
  }
  if (devices.size === 0) {
    throw new OffshootError('EFORMAT', `This is not a turn store: it has no ${TABLE_FILES.log}.`);
  }
  const named = (name: string): Device => devices.get(name) ?? absentDevice();
  return {
    readOnly,
    journal: named(JOURNAL_FILE),
    compaction: named(COMPACTION_FILE),
    indexCache: named(INDEX_CACHE_FILE),
    totalBytes: () => [...devices.values()].reduce((sum, device) => sum + device.size, 0),
    table: (name) => named(TABLE_FILES[name]),
    close,
  };
}

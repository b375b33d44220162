import { OffshootError } from '@offshoot/core/base/errors.ts';
import { isBytes } from '@offshoot/core/base/plain-value.ts';
import type { Problem } from '@offshoot/core/base/problem.ts';
import { GuardedDevice } from '@offshoot/core/device/guarded-device.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import { unpackArchive } from '@offshoot/core/workspace/archive.ts';
import { STATE_DATABASE, STATE_WAL } from '@offshoot/core/workspace/file-names.ts';
import { openWorkspaceHost } from '@offshoot/core/workspace/host.ts';
import type { EdgePlatform } from './edge-platform.ts';
import { importAgentFs } from './object-agent-fs.ts';
import { ObjectSql } from './object-sql.ts';
import {
  devicesOf,
  openVolume,
  removeDevice,
  removeVolume,
  replaceVolume,
} from './object-volume.ts';
import { PagedDevice } from './paged-device.ts';
import type { ObjectStorage } from './runtime.ts';

const INCOMING = 'offshoot.incoming';

/** An exported workspace's tar file. */
export type WorkspaceSource = ReadableStream<Uint8Array> | Uint8Array;

async function spool(source: WorkspaceSource, into: Device): Promise<void> {
  if (isBytes(source)) return into.write(source, 0);
  if (!(source instanceof ReadableStream)) {
    throw new OffshootError('EINVAL', 'A workspace is imported from a stream or a Uint8Array.');
  }
  const reader = source.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read())
    into.write(next.value, into.size);
}

/** Unpacks a workspace beside the object's own, and returns what opening it had to mend. */
export async function stageImport(
  storage: ObjectStorage,
  platform: EdgePlatform,
  source: WorkspaceSource,
): Promise<Problem[]> {
  discardImport(storage);
  const tar = await platform.openScratch();
  const volume = openVolume(storage, INCOMING);
  try {
    await spool(source, tar);
    await unpackArchive(tar, volume, { pause: platform.pause });
    const host = await openWorkspaceHost(volume, platform);
    try {
      await host.loadImageIfAny();
      return host.info().repairs;
    } finally {
      await host.close();
    }
  } finally {
    tar.close();
    await volume.close();
  }
}

/** Puts what was staged in a volume's place, and its database into the object's SQLite, as one commit. */
export function adoptImport(storage: ObjectStorage, volume: string): void {
  const sql = new ObjectSql(storage);
  const ids = devicesOf(sql, INCOMING);
  const [database, wal] = [STATE_DATABASE, STATE_WAL].map((name) => {
    const id = ids.get(name);
    return id === undefined
      ? undefined
      : new GuardedDevice(new PagedDevice(sql, id), { name, readOnly: true });
  });
  sql.transaction(() => {
    if (database?.size) importAgentFs(storage, database, { wal, name: STATE_DATABASE });
    for (const name of [STATE_DATABASE, STATE_WAL]) removeDevice(sql, ids.get(name));
    replaceVolume(sql, volume, INCOMING);
  });
}

export function discardImport(storage: ObjectStorage): void {
  removeVolume(new ObjectSql(storage), INCOMING);
}

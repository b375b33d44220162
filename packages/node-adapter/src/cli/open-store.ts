import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { connectLocally } from '@offshoot/core/protocol/local.ts';
import { isTar } from '@offshoot/core/tar/read-tar.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { openArchive } from '@offshoot/core/workspace/archive.ts';
import { openWorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { openDevice } from '../file-device.ts';
import { openVolume } from '../folder-volume.ts';
import { kindOf } from '../folders.ts';
import { openBlob } from '../open-workspace.ts';
import { pause } from '../pause.ts';
import { attempt } from '../system-error.ts';
import { holdsStore } from './store-folder.ts';
import type { Terminal } from './terminal.ts';

type Access = 'read' | 'write';

/** Whether this is a store's folder, or a tar such as an exported workspace. */
export async function isStore(path: string): Promise<boolean> {
  return (await holdsStore(path)) || isTarFile(path);
}

/** The error for a path that holds no store, which says what is there instead. */
export async function noStoreAt(path: string): Promise<OffshootError> {
  const kind = await kindOf(path);
  if (kind === 'nothing') return new OffshootError('ENOENT', `${path} does not exist.`);
  const why =
    kind === 'folder'
      ? 'the folder has no turns/turns.log'
      : 'a store is a folder or an exported tar. `offshoot import STORE FILE` makes one from a conversation file';
  return new OffshootError('EFORMAT', `${path} is not a store: ${why}.`);
}

/** Runs `use` on the files of an existing store. Never creates one. */
export async function withStoreVolume<T>(
  path: string,
  access: Access,
  terminal: Terminal,
  use: (volume: Volume) => Promise<T>,
): Promise<T> {
  const useAndClose = (volume: Volume): Promise<T> => use(volume).finally(() => volume.close());
  if (await holdsStore(path)) {
    return useAndClose(await openVolume(path, { readOnly: access === 'read', create: false }));
  }
  if (!(await isTarFile(path))) throw await noStoreAt(path);
  if (access === 'write') {
    throw new OffshootError(
      'EROFS',
      `${path} is a tar, which can only be read. Unpack it into a folder with \`tar -xf\` to change it.`,
    );
  }
  const tar = await openDevice(path, { readOnly: true });
  try {
    return await useAndClose(await openArchive(tar, path, terminal.task));
  } finally {
    tar.close();
  }
}

/** Runs `use` on an existing store, after warning of whatever opening it had to drop or rebuild. */
export function withWorkspace<T>(
  path: string,
  access: Access,
  terminal: Terminal,
  use: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  return withStoreVolume(path, access, terminal, async (volume) => {
    const host = await openWorkspaceHost(volume, { persistent: true, pause, openBlob });
    const workspace = connectLocally(host);
    try {
      terminal.warnOf((await workspace.info()).repairs);
      return await use(workspace);
    } finally {
      await workspace.close();
    }
  });
}

function isTarFile(path: string): Promise<boolean> {
  return attempt(`read ${path}`, async () => {
    if ((await kindOf(path)) !== 'file') return false;
    const file = await openDevice(path, { readOnly: true });
    try {
      return isTar(file);
    } finally {
      file.close();
    }
  });
}

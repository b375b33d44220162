import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Device, Volume } from '@offshoot/core/device/device.ts';
import { connectLocally } from '@offshoot/core/protocol/local.ts';
import { isTar, readTar } from '@offshoot/core/tar/read-tar.ts';
import { isTurnStore, STORE_FILE_NAMES } from '@offshoot/core/turns/file-names.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { openArchive } from '@offshoot/core/workspace/archive.ts';
import { openWorkspaceHost, type WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { openVolume } from '../folder-volume.ts';
import { kindOf } from '../folders.ts';
import { servedPlatform } from '../platform.ts';
import { withImageFile, type Access } from './images/image-file.ts';
import { holdsStore } from './store-folder.ts';
import type { Terminal } from './terminal.ts';

/** Whether this is a store's folder, or a tar such as an exported workspace. */
export async function isStore(path: string, terminal: Terminal): Promise<boolean> {
  if (await holdsStore(path)) return true;
  if ((await kindOf(path)) !== 'file') return false;
  return withImageFile(path, 'read', terminal, ({ device }) =>
    Promise.resolve(isStoreArchive(device)),
  );
}

/** Whether a tar has a store's files among its members, however damaged it is. */
export function isStoreArchive(file: Device): boolean {
  if (!isTar(file)) return false;
  const names = new Set<string>();
  for (const { path } of readTar(file, { name: '', onProblem: () => undefined })) {
    const name = STORE_FILE_NAMES.find((known) => `/${path}`.endsWith(`/${known}`));
    if (name !== undefined && isTurnStore([...names.add(name)])) return true;
  }
  return false;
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
  if ((await kindOf(path)) !== 'file') throw await noStoreAt(path);
  return withImageFile(path, 'read', terminal, async ({ device }) => {
    if (!isTar(device)) throw await noStoreAt(path);
    if (access === 'read') return useAndClose(await openArchive(device, path, terminal.task));
    throw new OffshootError(
      'EROFS',
      `${path} is a tar, which can only be read. Unpack it into a folder with \`tar -xf\` to change it.`,
    );
  });
}

/** Runs `use` on an existing store's engines, after warning of what opening had to drop or rebuild. */
export function withHost<T>(
  path: string,
  access: Access,
  terminal: Terminal,
  use: (host: WorkspaceHost, workspace: Workspace) => Promise<T>,
): Promise<T> {
  return withStoreVolume(path, access, terminal, async (volume) => {
    const host = await openWorkspaceHost(volume, servedPlatform);
    const workspace = connectLocally(host);
    try {
      terminal.warnOf((await workspace.info()).repairs);
      return await use(host, workspace);
    } finally {
      await workspace.close();
    }
  });
}

export function withWorkspace<T>(
  path: string,
  access: Access,
  terminal: Terminal,
  use: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  return withHost(path, access, terminal, (_, workspace) => use(workspace));
}

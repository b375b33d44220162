import { fromUtf8 } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { runSteps, type Pause, type Steps, type TaskOptions } from '../base/steps.ts';
import { copyBytes, type Copy } from '../device/copy-bytes.ts';
import type { Device, Volume } from '../device/device.ts';
import { GuardedVolume } from '../device/guarded-volume.ts';
import { isTar, readTar } from '../tar/read-tar.ts';
import { writeTar } from '../tar/write-tar.ts';
import { isTurnStore } from '../turns/file-names.ts';
import { WORKSPACE_FILE_NAMES } from './file-names.ts';

export interface ArchiveFile extends Pick<Device, 'size' | 'read'> {
  name: string;
}

/** The files of one store, by their names in a volume. */
type StoreFiles = Map<string, ArchiveFile>;
type CopyOptions = TaskOptions & { pause?: Pause };

const TAR_NAME = 'The workspace file';

/** Streams a store's files as a tar. Unpacked by any tool, it is a data folder that CXDB opens. */
export function packArchive(files: readonly ArchiveFile[]): Generator<Uint8Array, void> {
  const mtimeMs = Math.floor(Date.now() / 1000) * 1000;
  return writeTar(
    files.map((file) => ({
      name: file.name,
      size: file.size,
      mtimeMs,
      read: (into, at) => file.read(into, at),
    })),
  );
}

/**
 * Copies the store in a tar, under whatever folder, into a volume. Nothing else is taken from the
 * tar, and nothing is written unless all of its headers are whole.
 */
export async function unpackArchive(
  tar: Device,
  into: Volume,
  options: CopyOptions = {},
): Promise<void> {
  await copyStore(await findInTar(tar, TAR_NAME, options), into, options);
}

/** The store in a tar as a read-only volume. Nothing is copied, so `tar` must stay open. */
export async function openArchive(
  tar: Device,
  name: string,
  options: CopyOptions = {},
): Promise<Volume> {
  const files = await findInTar(tar, name, options);
  const open = (fileName: string): ArchiveFile => {
    const file = files.get(fileName);
    if (!file) throw new OffshootError('ENOENT', `${name} has no ${fileName}.`);
    return file;
  };
  // A read-only volume refuses a removal before it gets here.
  const raw = { open, list: () => [...files.keys()], remove: () => undefined };
  return new GuardedVolume(raw, { readOnly: true });
}

/** Copies the store among a folder's files, under whatever subfolder, into a volume. */
export async function copyStoreFolder(
  files: readonly { path: string; device: Device }[],
  into: Volume,
  options: CopyOptions = {},
): Promise<void> {
  const sources = files.map(({ path, device }): ArchiveFile => ({
    name: path.replaceAll('\\', '/'),
    size: device.size,
    read: (bytes, at) => device.read(bytes, at),
  }));
  await copyStore(findStore(sources, 'The folder'), into, options);
}

async function findInTar(tar: Device, name: string, options: CopyOptions): Promise<StoreFiles> {
  if (!isTar(tar)) {
    throw new OffshootError(
      'EFORMAT',
      `${name} is not a tar. Give an exported workspace, and unpack it first if it is compressed.`,
    );
  }
  return findStore(await runSteps(listTar(tar, name), options), name);
}

function* listTar(tar: Device, name: string): Steps<ArchiveFile[]> {
  const files = new Map<string, ArchiveFile>();
  for (const entry of readTar(tar, { name })) {
    const { path, type, size, contentAt } = entry;
    // Backup tools store equal files once, and the others as hard links to it.
    const original = type === 'hardlink' ? files.get(fromUtf8(entry.linkName)) : undefined;
    if (type === 'file') {
      const read = (into: Uint8Array, at: number): number =>
        at < size ? tar.read(into.subarray(0, size - at), contentAt + at) : 0;
      files.set(path, { name: path, size, read });
    } else if (original) {
      files.set(path, { ...original, name: path });
    } else if (storeNameOf(path) !== undefined) {
      throw new OffshootError('EFORMAT', `${name} has a ${type} where the file ${path} should be.`);
    }
    yield { phase: 'Reading the headers', done: contentAt, total: tar.size };
  }
  return [...files.values()];
}

async function copyStore(files: StoreFiles, into: Volume, options: CopyOptions): Promise<void> {
  const copies: Copy[] = [];
  try {
    for (const [name, from] of files) {
      copies.push({ name, from, to: await into.open(name, { create: true }) });
    }
    await runSteps(copyBytes(copies), options);
  } finally {
    for (const { to } of copies) to.close();
  }
}

function findStore(files: readonly ArchiveFile[], sourceName: string): StoreFiles {
  const folders = new Map<string, StoreFiles>();
  for (const file of files) {
    const name = storeNameOf(file.name);
    if (name === undefined) continue;
    const folder = file.name.slice(0, -name.length).replace(/^(?:\.?\/)+/, '');
    folders.set(folder, (folders.get(folder) ?? new Map<string, ArchiveFile>()).set(name, file));
  }
  const stores = [...folders].filter(([, found]) => isTurnStore([...found.keys()]));
  const [first, second] = stores;
  if (first && !second) return first[1];
  throw new OffshootError(
    'EFORMAT',
    first && second
      ? `${sourceName} holds ${stores.length} stores, such as ./${first[0]} and ./${second[0]}. Give one at a time.`
      : `${sourceName} holds no store: it has no turns/turns.log. Give an exported workspace or a CXDB data folder.`,
  );
}

function storeNameOf(path: string): string | undefined {
  return WORKSPACE_FILE_NAMES.find((name) => path === name || path.endsWith(`/${name}`));
}

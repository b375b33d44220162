import LightningFs from '@isomorphic-git/lightning-fs';
import { configureSingle, fs as zenFs } from '@zenfs/core';
import { WebAccess } from '@zenfs/dom';

/** What the file rows ask of each contender. */
export interface FilePeer {
  mkdir(path: string): Promise<unknown>;
  writeFile(path: string, content: string): Promise<void>;
  readFile(path: string, encoding: 'utf8'): Promise<string | Uint8Array>;
}

/** lightning-fs as it comes: on IndexedDB, saving its directory tree only after a pause. */
export function openLightningFs(name: string): FilePeer {
  return new LightningFs(name).promises;
}

/** ZenFS on a folder of OPFS. It has one root, so a page can open it once. */
export async function openZenFs(name: string): Promise<FilePeer> {
  const root = await navigator.storage.getDirectory();
  const handle = await root.getDirectoryHandle(name, { create: true });
  await configureSingle({ backend: WebAccess, handle });
  return zenFs.promises;
}

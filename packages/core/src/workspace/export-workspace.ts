import type { Progress, TaskOptions } from '../base/steps.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { copyDatabase, openScratchOrMemory } from '../inspect/copy-database.ts';
import { Opened } from '../inspect/opened.ts';
import { packArchive, type ArchiveFile } from './archive.ts';
import { FILES_IMAGE, STATE_DATABASE } from './file-names.ts';
import type { WorkspaceHost } from './host.ts';

/** All three engines as one tar, as they are at one moment. */
export async function* exportWorkspace(
  host: WorkspaceHost,
  task: TaskOptions,
): AsyncGenerator<{ item: Uint8Array; progress: Progress }, void> {
  await Promise.all([host.loadImageIfAny(), host.loadStateIfAny()]);
  const opened = new Opened();
  try {
    const scratch = opened.add(await openScratchOrMemory(host.platform));
    const [image, state] = [host.image.loaded, host.state.loaded];
    const files = [
      ...Object.values(host.store.engine.state.freeze()),
      ...named(FILES_IMAGE, image && opened.add(image.freeze())),
      ...named(STATE_DATABASE, state && (await copyDatabase(state, scratch, task))),
    ];
    const total = files.reduce((sum, file) => sum + file.size, 0);
    let done = 0;
    for (const item of packArchive(files)) {
      done = Math.min(total, done + item.length);
      yield { item, progress: { phase: 'Exporting', done, total } };
    }
  } finally {
    opened.close();
  }
}

function named(name: string, bytes: ByteSource | undefined): ArchiveFile[] {
  return bytes?.size ? [{ name, size: bytes.size, read: (into, at) => bytes.read(into, at) }] : [];
}

import { kindOf } from '../../folders.ts';
import { withImageFile } from '../images/image-file.ts';
import { isStoreArchive, noStoreAt } from '../open-store.ts';
import { holdsStore } from '../store-folder.ts';
import type { Terminal } from '../terminal.ts';
import type { Format } from './format.ts';
import { imageFormat } from './image-format.ts';
import { turnStoreFormat } from './turn-store-format.ts';

/** Decides by content, and opens no engine yet, so that a damaged file can still be verified. */
export async function withFormat<T>(
  path: string,
  terminal: Terminal,
  use: (format: Format) => Promise<T>,
): Promise<T> {
  if (await holdsStore(path)) return use(turnStoreFormat(path, terminal));
  if ((await kindOf(path)) !== 'file') throw await noStoreAt(path);
  return withImageFile(path, 'read', terminal, (file) =>
    use(
      isStoreArchive(file.device) ? turnStoreFormat(path, terminal) : imageFormat(file, terminal),
    ),
  );
}

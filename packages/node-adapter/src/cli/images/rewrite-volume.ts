import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { ImageEngine } from '@offshoot/core/fs/image.ts';
import { rewriteTrivialFs, type Edit } from '@offshoot/core/trivialfs/rewrite.ts';
import { replaceFile } from '../../new-file.ts';
import type { Terminal } from '../terminal.ts';
import type { ImageFile } from './image-file.ts';

/** Changes the names or lengths of a TrivialFS volume, by putting a new one in its place. */
export async function rewriteVolume(
  image: ImageEngine,
  { name, device }: ImageFile,
  edit: Edit,
  terminal: Terminal,
): Promise<void> {
  const damage = image.info().problems.find(({ severity }) => severity === 'error');
  if (damage) {
    const mend = 'Rewriting the volume would hide this; use `offshoot recover` first.';
    throw new OffshootError('ECORRUPT', `${damage.message} ${mend}`);
  }
  await replaceFile(name, (to) => rewriteTrivialFs(device, to, { ...terminal.task, name, edit }));
}

import type { ImageEngine } from '@offshoot/core/fs/image.ts';
import { recoverImage, verifyImage } from '@offshoot/core/inspect/formats.ts';
import { createFile } from '../../new-file.ts';
import { compactImage } from '../images/compact-image.ts';
import { withEngine, withImage, type ImageFile } from '../images/image-file.ts';
import { is, only } from '../images/kinds.ts';
import { versionsOf } from '../images/version-rows.ts';
import type { Terminal } from '../terminal.ts';
import { counted, fieldLines } from '../wording.ts';
import type { Format, Outcome } from './format.ts';

/** These describe the open image in this process, and not its file. */
const TRANSIENT = ['readOnly', 'caches', 'pending', 'unflushed'];

export function imageFormat(file: ImageFile, terminal: Terminal): Format {
  const { name, device, wal } = file;
  const options = { ...terminal.task, name, wal };
  return {
    info: () => withEngine(file, (image) => describe(image, file, terminal)),

    async verify(given) {
      if (given['fix-missing']) {
        const ids = await withImage(name, 'write', terminal, (image) =>
          only('tcow', image, name, '--fix-missing').addDigests(terminal.task),
        );
        if (ids.length > 0 && !given.json)
          await terminal.print([`Added ${counted(ids.length, 'digest')}.`]);
      }
      return verifyImage(device, options);
    },

    async recover(out) {
      const json = await createFile(out, (to) => recoverImage(device, to, options));
      return { json, lines: [`Recovered ${counted(json.files, 'file')} into ${out}.`] };
    },

    compact: (given) => compactImage(file, given, terminal),
  };
}

function describe(
  image: ImageEngine,
  { isGzipped }: ImageFile,
  terminal: Terminal,
): Outcome<{ format: string }> {
  const info = image.info();
  terminal.warnOf(info.problems);
  const stored = Object.entries(info).filter(([key]) => !TRANSIENT.includes(key));
  // What all formats have comes first.
  const { format, sizeBytes, files, directories, contentBytes } = info;
  const json = {
    format,
    sizeBytes,
    files,
    directories,
    contentBytes,
    ...Object.fromEntries(stored),
    ...(isGzipped && { gzipped: true }),
  };
  if (!is(image, 'tcow')) return { json, lines: fieldLines({ ...json, problems: undefined }) };
  const { json: layers, lines } = versionsOf(image);
  const fields = fieldLines({ ...json, problems: undefined, layers: layers.length });
  return { json, lines: [...fields, '', ...lines] };
}

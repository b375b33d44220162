import { OffshootError } from '@offshoot/core/base/errors.ts';
import { fileError } from '@offshoot/core/fs/file-error.ts';
import { DRY_RUN_OPTION, JSON_OPTION, type Command } from '../command.ts';
import { withImage } from '../images/image-file.ts';
import { is } from '../images/kinds.ts';
import { rewriteVolume } from '../images/rewrite-volume.ts';
import { findEntry } from '../images/selection.ts';

export const deleteCommand: Command<[path: string, file: string]> = {
  name: 'delete',
  operands: ['PATH', 'FILE'],
  summary: 'Remove one file or directory',
  details: 'Earlier layers and snapshots keep it.',
  options: {
    recursive: { short: 'r', help: 'Remove a directory with all that it holds' },
    'dry-run': DRY_RUN_OPTION,
    json: JSON_OPTION,
  },
  async run([name, typed], given, terminal) {
    const access = given['dry-run'] ? 'read' : 'write';
    const path = await withImage(name, access, terminal, async (image, file) => {
      const { path, stat } = findEntry({ name, files: image }, typed);
      if (path === '/') throw fileError('EBUSY', 'delete', path);
      if (stat.type === 'directory' && !given.recursive && image.readdir(path).length > 0) {
        throw new OffshootError(
          'ENOTEMPTY',
          `${path} is a directory with entries. Give --recursive to remove them.`,
        );
      }
      if (given['dry-run']) return path;
      if (is(image, 'trivialfs')) await rewriteVolume(image, file, { path }, terminal);
      else image.rm(path, { recursive: true });
      return path;
    });
    const line = `${given['dry-run'] ? 'Would delete' : 'Deleted'} ${path} from ${name}.`;
    await terminal.printResult(given.json, { path }, [line]);
  },
};

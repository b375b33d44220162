import { OffshootError } from '@offshoot/core/base/errors.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import { contentOf, piecesOf } from '@offshoot/core/fs/content.ts';
import { atMostOneOf, type Command } from '../command.ts';
import { only } from '../images/kinds.ts';
import { findEntry, SELECTION_OPTIONS, withSelection } from '../images/selection.ts';

export const catCommand: Command<[path: string, file: string]> = {
  name: 'cat',
  operands: ['PATH', 'FILE'],
  summary: "Print a file's content",
  details: 'A pipe or a file gets the exact bytes, and a terminal gets control codes escaped.',
  options: {
    ...SELECTION_OPTIONS,
    variable: { help: 'In TrivialFS: only the used part of a variable-length file' },
    raw: { help: 'Print the exact bytes to a terminal too' },
  },
  async run([path, file], given, terminal) {
    atMostOneOf(given, 'variable', 'turn', 'context');
    await withSelection(path, given, terminal, (selection) => {
      const { files, image } = selection;
      const { path: real, stat } = findEntry(selection, file, true);
      if (stat.type !== 'file') {
        throw new OffshootError('EINVAL', `${real} is a ${stat.type}, which has no content.`);
      }
      const volume = given.variable && image && only('trivialfs', image, path, '--variable');
      const content = contentOf(files, real, volume ? volume.usedLength(real) : stat.size);
      return terminal.printContent(piecesOf(content, MIB), given.raw === true);
    });
  },
};

import { normalizePath } from '@offshoot/core/fs/path.ts';
import { JSON_OPTION, type Command } from '../command.ts';
import { entryRow } from '../images/entry-row.ts';
import { is } from '../images/kinds.ts';
import {
  findEntry,
  SELECTION_OPTIONS,
  typedPath,
  withSelection,
  type Selection,
} from '../images/selection.ts';
import { fieldLines } from '../wording.ts';

export const statCommand: Command<[path: string, file: string]> = {
  name: 'stat',
  operands: ['PATH', 'FILE'],
  summary: 'Describe one entry',
  details: 'A symlink is described, and not followed. Changes nothing.',
  options: { ...SELECTION_OPTIONS, json: JSON_OPTION },
  run: ([path, file], given, terminal) =>
    withSelection(path, given, terminal, (selection) => {
      // The reference tcow tool answers so for a deleted file.
      const row =
        given.json && isWhitedOut(selection, file)
          ? { path: normalizePath(file), size: 0, mtime: null, layer: null, whiteout: true }
          : entryRow(selection, findEntry(selection, file));
      return terminal.printResult(given.json, row, fieldLines(row));
    }),
};

function isWhitedOut({ image, files, versionId = Infinity }: Selection, file: string): boolean {
  if (!image || !is(image, 'tcow') || files.exists(typedPath(files, file))) return false;
  return image.history.revisions(file).some((revision) => revision.versionId <= versionId);
}

import { isWithin, joinPath, normalizePath } from '@offshoot/core/fs/path.ts';
import type { Tcow } from '@offshoot/core/tcow/types.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { atMostOneOf, JSON_OPTION, type Command, type Given } from '../command.ts';
import { entryRow, memberRow, type EntryRow } from '../images/entry-row.ts';
import { only } from '../images/kinds.ts';
import {
  entriesUnder,
  findEntry,
  SELECTION_OPTIONS,
  warnOfProblems,
  withSelection,
  type Selection,
} from '../images/selection.ts';
import { table } from '../wording.ts';

export const lsCommand: Command<[path: string] | [path: string, dir: string]> = {
  name: 'ls',
  operands: ['PATH', '[DIR]'],
  summary: "List an image's or a turn's files",
  details:
    'Prints the whole path of everything below DIR, apart from directories. Changes nothing.',
  options: {
    ...SELECTION_OPTIONS,
    'all-layers': { short: 'a', help: 'The entries of every TCOW layer, hidden ones too' },
    'show-whiteouts': { help: 'With the whiteouts of a TCOW image, marked [DEL]' },
    'dirs-only': { short: 'd', help: 'List the directories instead' },
    long: { short: 'L', help: 'With type, mode, size, time and layer' },
    json: JSON_OPTION,
  },
  async run([path, directory = '/'], given, terminal) {
    atMostOneOf(given, 'all-layers', 'layer', 'at', 'turn', 'context');
    await withSelection(path, given, terminal, async (selection) => {
      warnOfProblems(selection, terminal);
      const rows = rowsOf(selection, directory, given).filter(({ type, whiteout }) =>
        whiteout
          ? given['show-whiteouts']
          : (type === 'directory') === (given['dirs-only'] === true),
      );
      const lines = given.long ? longLines(rows) : rows.map((row) => shortLine(row, given));
      await terminal.printResult(given.json, rows, lines);
    });
  },
};

function rowsOf(selection: Selection, directory: string, given: Given): EntryRow[] {
  const { name, image, files, versionId } = selection;
  const union = (): EntryRow[] =>
    Array.from(entriesUnder(selection, findEntry(selection, directory)), (entry) =>
      entryRow(selection, entry),
    );
  const flag = ['all-layers', 'layer', 'show-whiteouts'].find((option) => given[option]);
  if (flag === undefined) return union();
  if (!image)
    throw new OffshootError('ENOTSUP', `--${flag} needs a TCOW image, but ${name} is a store.`);
  const tcow = only('tcow', image, name, `--${flag}`);
  const top = normalizePath(directory);
  const ids = tcow.history
    .versions()
    .map(({ id }) => id)
    .filter((id) => id <= (versionId ?? Infinity));
  const stored = (flag === 'layer' ? ids.slice(-1) : ids).flatMap((id) => layerRows(tcow, id, top));
  // Fails unless the directory is merely empty.
  if (stored.length === 0) findEntry(selection, directory);
  if (flag !== 'show-whiteouts') return stored;
  const gone = stored.filter(({ path, whiteout }) => whiteout && !files.exists(path));
  const latest = [...new Map(gone.map((row) => [row.path, row])).values()];
  return (latest.length === 0 || files.exists(top) ? union() : []).concat(latest);
}

function layerRows(image: Tcow, id: number, top: string): EntryRow[] {
  return image
    .members(id)
    .filter(({ path, type }) => isWithin(path, top) && (path !== top || type !== 'directory'))
    .map((member) =>
      memberRow(member, id, !image.exists(member.path) || image.layerOf(member.path) !== id),
    );
}

function shortLine({ path, type, whiteout, hidden, layer }: EntryRow, given: Given): string {
  const line = whiteout ? `[DEL] ${type === 'opaque' ? joinPath(path, '*') : path}` : path;
  return given['all-layers']
    ? `${line}  (layer ${String(layer)}${hidden ? ', hidden' : ''})`
    : line;
}

function longLines(rows: readonly EntryRow[]): string[] {
  const hasLayers = rows.some(({ layer }) => layer !== undefined);
  const cells = rows.map(
    ({ path, type, mode = '-', size, mtime, layer = '', target, hidden, whiteout }) => [
      whiteout ? `[DEL] ${type}` : type,
      mode,
      size,
      mtime ?? '-',
      ...(hasLayers ? [layer] : []),
      `${path}${target === undefined ? '' : ` -> ${target}`}${hidden ? '  (hidden)' : ''}`,
    ],
  );
  return table([
    ['TYPE', 'MODE', 'SIZE', 'MODIFIED', ...(hasLayers ? ['LAYER'] : []), 'PATH'],
    ...cells,
  ]);
}

import { OffshootError } from '@offshoot/core/base/errors.ts';
import { runSteps } from '@offshoot/core/base/steps.ts';
import { isWithin, nameOf, normalizePath } from '@offshoot/core/fs/path.ts';
import { attempt } from '../../system-error.ts';
import { DRY_RUN_OPTION, JSON_OPTION, textOption, type Command } from '../command.ts';
import { extract, type PlacedEntry } from '../images/extract.ts';
import { OutputFolder } from '../images/output-folder.ts';
import {
  entriesUnder,
  findEntry,
  SELECTION_OPTIONS,
  warnOfProblems,
  withSelection,
  type Selection,
} from '../images/selection.ts';
import { counted, formatSize } from '../wording.ts';

export const extractCommand: Command<[path: string, outdir: string]> = {
  name: 'extract',
  operands: ['PATH', 'OUTDIR'],
  summary: 'Write the files into a folder',
  details:
    'Makes OUTDIR if it is missing, and replaces files of the same names. Nothing is ever written ' +
    'outside it, or through a link.',
  options: {
    vpath: { value: 'FILE', short: 'p', help: 'Only this file or directory' },
    'strip-prefix': { value: 'DIR', help: 'Take this off the start of each path' },
    ...SELECTION_OPTIONS,
    'dry-run': DRY_RUN_OPTION,
    json: JSON_OPTION,
  },
  run: ([path, outdir], given, terminal) =>
    withSelection(path, given, terminal, async (selection) => {
      const unreadable = warnOfProblems(selection, terminal);
      const prefix = normalizePath(textOption(given, 'strip-prefix') ?? '/');
      const entries = place(selection, textOption(given, 'vpath') ?? '/', prefix);
      if (given['dry-run']) {
        const rows = entries
          .filter(({ stat }) => stat.type === 'file' || stat.type === 'symlink')
          .map(({ path, to, stat }) => ({
            path,
            to: outdir.replace(/\/+$/, '') + to,
            size: stat.size,
          }));
        const lines = rows.map(({ path, to }) => `Would extract ${path} to ${to}`);
        return terminal.printResult(given.json, rows, lines);
      }
      const warn = (message: string): void => terminal.report('warning', message);
      const { files, bytes, damaged, failed } = await attempt(`write to ${outdir}`, () => {
        const folder = new OutputFolder(outdir, [path, `${path}-wal`], warn);
        return runSteps(extract(selection.files, entries, folder, warn), terminal.task);
      });
      const line = `Extracted ${counted(files, 'file')} (${formatSize(bytes)}) to ${outdir}.`;
      await terminal.printResult(given.json, { files, bytes }, [line]);
      if (damaged > 0 || (unreadable > 0 && given.vpath === undefined)) {
        throw new OffshootError('ECORRUPT', `${path} is damaged, so files may be missing.`);
      }
      if (failed > 0)
        throw new OffshootError('EIO', `${counted(failed, 'file')} could not be written.`);
    }),
};

function place(selection: Selection, vpath: string, prefix: string): PlacedEntry[] {
  const top = findEntry(selection, vpath);
  const entries = [...entriesUnder(selection, top)];
  if (top.stat.type === 'directory') entries.unshift(top);
  return entries
    .flatMap((entry) => {
      const { path, stat } = entry;
      if (path !== prefix) {
        return {
          ...entry,
          to: prefix !== '/' && isWithin(path, prefix) ? path.slice(prefix.length) : path,
        };
      }
      return stat.type === 'directory' ? [] : { ...entry, to: `/${nameOf(path)}` };
    })
    .filter(({ path }) => path === prefix || !isWithin(prefix, path));
}

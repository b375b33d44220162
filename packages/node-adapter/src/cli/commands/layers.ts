import { OffshootError } from '@offshoot/core/base/errors.ts';
import { JSON_OPTION, type Command } from '../command.ts';
import { withImage } from '../images/image-file.ts';
import { historyOf, versionNoun } from '../images/kinds.ts';
import { typedPath } from '../images/selection.ts';
import { versionsOf } from '../images/version-rows.ts';
import { table } from '../wording.ts';

export const layersCommand: Command<[path: string] | [path: string, file: string]> = {
  name: 'layers',
  operands: ['PATH', '[FILE]'],
  summary: 'List the layers or snapshots',
  details: 'Oldest first. With FILE, only those that added, changed or deleted it.',
  options: { json: JSON_OPTION },
  run: ([path, file], given, terminal) =>
    withImage(path, 'read', terminal, (image) => {
      const history = historyOf(image, path);
      if (file === undefined) {
        const { json, lines } = versionsOf(image);
        return terminal.printResult(given.json, json, lines);
      }
      const labels = new Map(history.versions().map(({ id, label }) => [id, label]));
      const rows = history.revisions(typedPath(image, file)).map(({ versionId, kind, after }) => ({
        index: versionId,
        kind,
        size: after?.size ?? 0,
        label: labels.get(versionId) ?? '',
      }));
      if (rows.length === 0) {
        throw new OffshootError('ENOENT', `No ${versionNoun(image)} of ${path} has ${file}.`);
      }
      const cells = rows.map(({ index, kind, size, label }) => [index, kind, size, label]);
      return terminal.printResult(
        given.json,
        rows,
        table([['#', 'CHANGE', 'SIZE', 'LABEL'], ...cells]),
      );
    }),
};

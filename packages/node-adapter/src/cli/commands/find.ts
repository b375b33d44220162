import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, OffshootError } from '@offshoot/core/base/errors.ts';
import { findTrivialFs } from '@offshoot/core/trivialfs/find.ts';
import { readHeader } from '@offshoot/core/trivialfs/header.ts';
import { openDevice } from '../../file-device.ts';
import { kindOf } from '../../folders.ts';
import { attempt } from '../../system-error.ts';
import { JSON_OPTION, textOption, type Command } from '../command.ts';

export const findCommand: Command = {
  name: 'find',
  operands: ['PATH...'],
  summary: 'Find a TrivialFS volume by UUID or label',
  details:
    'Looks at the given files, and at those directly in the given folders. Prints the path of ' +
    'each match, and exits with 3 if there is none.',
  options: {
    uuid: { value: 'UUID', help: 'The UUID to look for' },
    label: { value: 'TEXT', help: 'The label to look for' },
    json: JSON_OPTION,
  },
  async run(paths, given, terminal) {
    const query = { uuid: textOption(given, 'uuid'), label: textOption(given, 'label') };
    if ((query.uuid ?? query.label) === undefined)
      throw new OffshootError('EINVAL', 'Give --uuid or --label.');
    const rows: { path: string; uuid: string; label: string }[] = [];
    for (const path of (await Promise.all(paths.map(candidatesAt))).flat()) {
      const device = await openDevice(path, { readOnly: true }).catch((error: unknown) =>
        terminal.report('warning', messageOf(error)),
      );
      try {
        if (!device || !findTrivialFs([device], query)) continue;
        const { uuid, label } = readHeader(device, path);
        rows.push({ path, uuid, label });
      } finally {
        device?.close();
      }
    }
    if (rows.length === 0) throw new OffshootError('ENOENT', 'No volume matches.');
    await terminal.printResult(
      given.json,
      rows,
      rows.map(({ path }) => path),
    );
  },
};

function candidatesAt(path: string): Promise<string[]> {
  return attempt(`read ${path}`, async () => {
    if ((await kindOf(path)) !== 'folder') return [path];
    const entries = await readdir(path, { withFileTypes: true });
    const files = entries.filter((entry) => entry.isFile() || entry.isSymbolicLink());
    return files.map(({ name }) => join(path, name)).sort();
  });
}

import { realpath } from 'node:fs/promises';
import { basename, dirname, join, relative, sep } from 'node:path';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { FileSystem, Loss } from '@offshoot/core/fs/file-system.ts';
import { joinPath } from '@offshoot/core/fs/path.ts';
import { formatModule } from '@offshoot/core/inspect/formats.ts';
import { createFile, stagingPathOf } from '../../new-file.ts';
import { attempt } from '../../system-error.ts';
import { JSON_OPTION, noneOf, textOption, type Command } from '../command.ts';
import { FORMAT_OPTION, formatOfNew, is, versionNoun } from '../images/kinds.ts';
import { VERSION_OPTIONS, warnOfProblems, type Selection } from '../images/selection.ts';
import { withSource } from '../images/source.ts';
import { VOLUME_OPTIONS, volumeOptionsOf } from '../images/volume-options.ts';
import type { Terminal } from '../terminal.ts';
import { counted, formatSize } from '../wording.ts';

export const convertCommand: Command<[from: string, to: string]> = {
  name: 'convert',
  operands: ['FROM', 'TO'],
  summary: 'Make an image of a folder, tar, image or turn',
  details:
    'TO must be new, and its extension names the format: .tcow, .tfs, .db, .orb or .tar. Warns of ' +
    'everything that it cannot hold.',
  options: {
    format: FORMAT_OPTION,
    label: { value: 'TEXT', help: 'The label of the volume, first layer or first snapshot' },
    ...VERSION_OPTIONS,
    ...VOLUME_OPTIONS,
    json: JSON_OPTION,
  },
  async run([from, to], given, terminal) {
    const format = formatOfNew(to, given);
    if (format !== 'trivialfs')
      noneOf(given, Object.keys(VOLUME_OPTIONS), 'is for TrivialFS alone');
    if (format === 'agentfs' || format === 'tar') noneOf(given, ['label'], `has no place in ${to}`);
    const options = {
      ...terminal.task,
      ...volumeOptionsOf(given),
      name: to,
      label: textOption(given, 'label'),
    };
    const module = await formatModule(format);
    const report = await withSource(from, given, terminal, async (source) => {
      await checkIntact(source, terminal);
      const files = await without(source, to);
      const { losses, ...made } = await createFile(to, (device) =>
        module.build(device, files, options),
      );
      return { format, ...made, losses: [...losses, ...leftBehind(source)] };
    });
    terminal.warnOf(report.losses);
    const line = `Made ${to} of ${counted(report.entries, 'entry', 'entries')} (${formatSize(report.bytes)}).`;
    await terminal.printResult(given.json, report, [line]);
  },
};

/** A new image would pass every check, and so hide the damage. TCOW finds it only when asked. */
async function checkIntact(source: Selection, terminal: Terminal): Promise<void> {
  const { name, image } = source;
  const isWhole = warnOfProblems(source, terminal) === 0;
  if (isWhole && (!image || !is(image, 'tcow') || (await image.verify(terminal.task)).ok)) return;
  const mend = '`offshoot verify` names the damage, and `offshoot extract` takes what can be read.';
  throw new OffshootError('ECORRUPT', `${name} is damaged. ${mend}`);
}

/** An image that is made inside its own folder must not take itself in. */
function without({ name, files, isFolder }: Selection, to: string): Promise<FileSystem> {
  return attempt(`create ${to}`, async () => {
    if (!isFolder) return files;
    const staging = stagingPathOf(join(await realpath(dirname(to)), basename(to)));
    const own = `/${relative(await realpath(name), staging).replaceAll(sep, '/')}`;
    const list = files.list.bind(files);
    return Object.assign(files, {
      list: (path: string) => list(path).filter((entry) => joinPath(path, entry.name) !== own),
    });
  });
}

function leftBehind({ name, image, versionId }: Selection): Loss[] {
  if (!image) return [];
  const versions = versionId === undefined ? (image.history?.versions().length ?? 0) : 0;
  const { keys = 0, toolCalls = 0 } = is(image, 'agentfs') ? image.summary() : {};
  const parts = [
    versions > 1 && counted(versions, versionNoun(image)),
    keys > 0 && counted(keys, 'key'),
    toolCalls > 0 && counted(toolCalls, 'tool call'),
  ].filter(Boolean);
  const message = `Only the present files are copied, and not the ${parts.join(' and ')} of ${name}.`;
  return parts.length > 0 ? [{ path: '/', kind: 'skipped', message }] : [];
}

import { OffshootError } from '@offshoot/core/base/errors.ts';
import { runSteps } from '@offshoot/core/base/steps.ts';
import { fileError } from '@offshoot/core/fs/file-error.ts';
import type { ByteSource, FileSystem, WriteOptions } from '@offshoot/core/fs/file-system.ts';
import type { ImageEngine } from '@offshoot/core/fs/image.ts';
import { lookUp } from '@offshoot/core/fs/lookup.ts';
import { checkPath, normalizePath, parentOf } from '@offshoot/core/fs/path.ts';
import { openSourceList } from '@offshoot/core/fs/source-list.ts';
import { formatModule } from '@offshoot/core/inspect/formats.ts';
import { kindOf } from '../../folders.ts';
import { createFile } from '../../new-file.ts';
import { attempt } from '../../system-error.ts';
import {
  atMostOneOf,
  DRY_RUN_OPTION,
  JSON_OPTION,
  noneOf,
  textOption,
  type Command,
  type Given,
} from '../command.ts';
import { withImage, type ImageFile } from '../images/image-file.ts';
import { FORMAT_OPTION, formatOfNew, is, only } from '../images/kinds.ts';
import { rewriteVolume } from '../images/rewrite-volume.ts';
import { typedPath } from '../images/selection.ts';
import { withInputs, type Input } from '../input-files.ts';
import type { Terminal } from '../terminal.ts';
import { formatSize } from '../wording.ts';

const RFC_3339 = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i;

interface NewFile {
  path: string;
  content: ByteSource;
  mtimeMs: number;
}

export const insertCommand: Command<[string, string] | [string, string, string]> = {
  name: 'insert',
  operands: ['PATH', 'FILE', '[SOURCE]'],
  summary: 'Add or replace one file',
  details:
    'Stores SOURCE, or standard input, as FILE, with any missing parents. A missing image is ' +
    'made, in the format that its extension names.',
  options: {
    mtime: { value: 'TIME', help: 'The modification time, such as 2026-02-28T12:00:00Z' },
    format: FORMAT_OPTION,
    pad: { help: "In TrivialFS: write in place, and fill the file's space with zeros" },
    variable: { help: 'In TrivialFS: write in place, and end with the used length' },
    'dry-run': DRY_RUN_OPTION,
    json: JSON_OPTION,
  },
  async run([path, typed, source = '-'], given, terminal) {
    atMostOneOf(given, 'pad', 'variable');
    const mtimeMs = parseTime(textOption(given, 'mtime'));
    const target = normalizePath(checkPath(typed));
    if (target === '/' || typed.endsWith('/')) throw fileError('EISDIR', 'insert', typed);
    const isNew = (await attempt(`read ${path}`, () => kindOf(path))) === 'nothing';
    if (isNew) noneOf(given, ['pad', 'variable'], 'needs a volume that has the file already');
    const format = isNew ? formatOfNew(path, given) : undefined;
    const size = await withInputs([source], terminal.task.signal, async (inputs) => {
      const file = { path: target, content: (inputs[0] as Input).device, mtimeMs };
      if (!format) {
        await withImage(path, given['dry-run'] ? 'read' : 'write', terminal, (image, imageFile) =>
          insert(image, imageFile, { ...file, path: typedPath(image, target) }, given, terminal),
        );
      } else if (!given['dry-run']) {
        const module = await formatModule(format);
        await createFile(path, async (device) => {
          const { losses } = await module.build(device, openSourceList([file]), {
            ...terminal.task,
            name: path,
          });
          const loss = losses.find(({ kind }) => kind === 'skipped');
          if (loss) throw new OffshootError('EINVAL', loss.message);
        });
      }
      return file.content.size;
    });
    const verb = given['dry-run'] ? 'Would insert' : 'Inserted';
    const line = `${verb} ${target} (${formatSize(size)}) into ${isNew ? 'the new image ' : ''}${path}.`;
    await terminal.printResult(given.json, { path: target, size, created: isNew }, [line]);
  },
};

async function insert(
  image: ImageEngine,
  imageFile: ImageFile,
  { path, content, mtimeMs }: NewFile,
  given: Given,
  terminal: Terminal,
): Promise<void> {
  const inPlace = ['pad', 'variable'].find((option) => given[option]);
  const volume =
    inPlace === undefined ? undefined : only('trivialfs', image, imageFile.name, `--${inPlace}`);
  checkPlace(image, path);
  if (given['dry-run']) return;
  if (volume)
    return given.pad ? volume.writePadded(path, content) : volume.writeVariable(path, content);
  if (is(image, 'trivialfs') && lookUp(image, path)?.size !== content.size) {
    return rewriteVolume(image, imageFile, { path, content }, terminal);
  }
  const options: WriteOptions = { mtimeMs, recursive: true };
  if (image.writeInSteps) await runSteps(image.writeInSteps(path, content, options), terminal.task);
  else image.writeFile(path, content, options);
}

function checkPlace(files: FileSystem, path: string): void {
  if (lookUp(files, path, 'stat')?.type === 'directory') throw fileError('EISDIR', 'insert', path);
  for (let parent = parentOf(path); parent !== '/'; parent = parentOf(parent)) {
    const type = lookUp(files, parent, 'stat')?.type ?? 'directory';
    if (type !== 'directory')
      throw new OffshootError('EINVAL', `${parent} is a ${type}, not a directory.`);
  }
}

function parseTime(text: string | undefined): number {
  if (text === undefined) return Date.now();
  const ms = RFC_3339.test(text) ? Date.parse(text) : NaN;
  if (!Number.isNaN(ms)) return ms;
  const finding = `--mtime must be a time such as 2026-02-28T12:00:00Z, not ${JSON.stringify(text)}.`;
  throw new OffshootError('EINVAL', finding);
}

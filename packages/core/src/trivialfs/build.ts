import { anyText, invalid, wholeNumber } from '../base/arguments.ts';
import { toHex } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { quoted } from '../base/quoted.ts';
import { runSteps, type Steps } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import type { CopyReport, FileSystem } from '../fs/file-system.ts';
import { checkPath, normalizePath } from '../fs/path.ts';
import { FileCollector } from './collect-files.ts';
import { UUID, VERSION } from './header.ts';
import { padded, spaceFor, withUsedLength } from './padding.ts';
import type { TrivialFsBuildOptions } from './types.ts';
import { DEFAULT_NAME } from './volume.ts';
import { writeVolume, type PlannedFile, type VolumePlan } from './write-volume.ts';

/**
 * Fills an empty device with a volume of `files`, or of none, and flushes it. Symlinks become hard
 * links, and the report names all that the format cannot hold. The device stays open.
 */
export function buildTrivialFs(
  device: Device,
  files?: FileSystem,
  options: TrivialFsBuildOptions = {},
): Promise<CopyReport> {
  return runSteps(build(device, files, options), options);
}

function* build(
  device: Device,
  source: FileSystem | undefined,
  options: TrivialFsBuildOptions,
): Steps<CopyReport> {
  const { name = DEFAULT_NAME, keepEmptyDirectories = false } = options;
  const settings = checkSettings(options);
  const collector = source && new FileCollector(source, name, keepEmptyDirectories);
  const found = collector ? yield* collector.collect() : [];
  yield* writeVolume(device, { ...settings, files: withReserve(found, options) }, name);
  const bytes = found.reduce((sum, { content }) => sum + content.size, 0);
  return { entries: collector?.entries ?? 0, bytes, losses: collector?.losses ?? [] };
}

function checkSettings(options: TrivialFsBuildOptions): Omit<VolumePlan, 'files'> {
  const { uuid = randomUuid(), label = '', alignment = 1, createdAt = Date.now() } = options;
  if (!UUID.test(anyText('`uuid`', uuid))) {
    throw invalid('`uuid`', 'hexadecimal digits in groups of 8-4-4-4-12', uuid);
  }
  if (wholeNumber('`alignment`', alignment) === 0) throw invalid('`alignment`', '1 or more', 0);
  const keys = new Map([
    ['ACTUAL_VERSION', String(VERSION)],
    ['CREATED', String(Math.floor(wholeNumber('`createdAt`', createdAt) / 1000))],
  ]);
  for (const [key, value] of Object.entries(options.keys ?? {})) {
    if (!/^[^@=\s\0][^=\s\0]*$/.test(key) || keys.has(key)) {
      throw invalid('A key', 'a new word without "=" or a leading "@"', key);
    }
    if (/[\s\0]/.test(anyText("A key's value", value))) {
      throw invalid("A key's value", 'free of white space and NUL', value);
    }
    keys.set(key, value);
  }
  if (anyText('`label`', label).includes('\n')) throw invalid('`label`', 'one line', label);
  return { uuid: uuid.toLowerCase(), label, keys, alignment };
}

/** Version 4. `crypto.randomUUID` is missing from pages that are served without TLS. */
function randomUuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = ((bytes[6] as number) & 0x0f) | 0x40;
  bytes[8] = ((bytes[8] as number) & 0x3f) | 0x80;
  return toHex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function withReserve(files: PlannedFile[], options: TrivialFsBuildOptions): PlannedFile[] {
  const { variable = false, reserve = variable ? 0 : {} } = options;
  const forAll = typeof reserve === 'object' ? undefined : wholeNumber('`reserve`', reserve);
  const byName = new Map(
    Object.entries(typeof reserve === 'object' ? reserve : {}).map(([path, bytes]) => [
      normalizePath(checkPath(path)).slice(1),
      wholeNumber('`reserve`', bytes),
    ]),
  );
  const unused = new Set(byName.keys());
  const grown = files.map(({ names, content }) => {
    let extra = forAll;
    for (const name of names) {
      if (unused.delete(name)) extra = Math.max(extra ?? 0, byName.get(name) as number);
    }
    if (extra === undefined) return { names, content };
    const size = content.size + extra;
    return {
      names,
      content: variable ? withUsedLength(content, spaceFor(size)) : padded(content, size, 0),
    };
  });
  const [missing] = unused;
  if (missing === undefined) return grown;
  throw new OffshootError('ENOENT', `There is no file ${quoted(missing)} to reserve space for.`);
}

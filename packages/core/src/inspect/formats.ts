import { isSqlite } from '../agentfs/detect.ts';
import type { AgentFsInfo } from '../agentfs/types.ts';
import { invalid } from '../base/arguments.ts';
import { toHex } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import type { VerifyReport } from '../base/problem.ts';
import type { TaskOptions } from '../base/steps.ts';
import { readRange, type Device } from '../device/device.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type {
  FormatModule,
  ImageEngine,
  ImageFormat,
  ImageInfo,
  ImageOptions,
  ImageRecoverReport,
} from '../fs/image.ts';
import { isOrbital } from '../orbital/detect.ts';
import type { OrbitalInfo } from '../orbital/types.ts';
import { isTar } from '../tar/read-tar.ts';
import { isTcow } from '../tcow/detect.ts';
import type { TcowInfo } from '../tcow/types.ts';
import { isTrivialFs } from '../trivialfs/detect.ts';
import type { TrivialFsInfo } from '../trivialfs/types.ts';

/** What an image says of itself. `format` tells which fields it has. */
export type AnyImageInfo =
  TcowInfo | TrivialFsInfo | AgentFsInfo | OrbitalInfo | (ImageInfo & { format: 'tar' });

export interface OpenImageOptions extends ImageOptions {
  /** A database's `-wal` file, which the other formats ignore. */
  wal?: Device;
}

interface Format {
  matches: (device: ByteSource) => boolean;
  load: () => Promise<FormatModule>;
}

/** A tar comes first: it starts with a file's name, which may look like any magic number. */
const FORMATS: Record<ImageFormat, Format> = {
  tar: { matches: isTar, load: async () => (await import('../fs/tar-image.ts')).tarFormat },
  tcow: { matches: isTcow, load: async () => (await import('../tcow/format.ts')).tcowFormat },
  trivialfs: {
    matches: isTrivialFs,
    load: async () => (await import('../trivialfs/format.ts')).trivialFsFormat,
  },
  agentfs: {
    matches: isSqlite,
    load: async () => (await import('../agentfs/format.ts')).agentFsFormat,
  },
  orbital: {
    matches: isOrbital,
    load: async () => (await import('../orbital/format.ts')).orbitalFormat,
  },
};

const NAMES = /* @__PURE__ */ Object.keys(FORMATS) as ImageFormat[];

/** Tells an image's format by its first bytes. Any SQLite database counts as `agentfs`. */
export function detectFormat(device: ByteSource): ImageFormat | undefined {
  return NAMES.find((name) => FORMATS[name].matches(device));
}

export function requireFormat(device: ByteSource, name = 'The file'): ImageFormat {
  const format = detectFormat(device);
  if (format) return format;
  const finding = device.size === 0 ? 'is empty' : `starts with ${toHex(readRange(device, 0, 8))}`;
  throw new OffshootError(
    'EFORMAT',
    `${name} ${finding}, so it lacks the magic number of a TCOW, TrivialFS, AgentFS, Orbital or tar file.`,
  );
}

/** Loads a format's code, which nobody downloads before it is needed. */
export async function formatModule(format: ImageFormat): Promise<FormatModule> {
  if (!NAMES.includes(format)) throw invalid('`format`', `one of ${NAMES.join(', ')}`, format);
  return await FORMATS[format].load();
}

export async function openImageEngine(
  device: Device,
  options: OpenImageOptions = {},
): Promise<ImageEngine> {
  return (await formatModule(requireFormat(device, options.name))).open(device, options);
}

/** Checks an image of any format, even one too damaged to open. Changes nothing. */
export async function verifyImage(
  device: Device,
  options: Omit<OpenImageOptions, 'readOnly'> & TaskOptions = {},
): Promise<VerifyReport> {
  return (await formatModule(requireFormat(device, options.name))).verify(device, options);
}

/** Copies what is whole in an image of any format into the empty device `to`. */
export async function recoverImage(
  from: Device,
  to: Device,
  options: Omit<OpenImageOptions, 'readOnly'> & TaskOptions = {},
): Promise<ImageRecoverReport> {
  return (await formatModule(requireFormat(from, options.name))).recover(from, to, options);
}

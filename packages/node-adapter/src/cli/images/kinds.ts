import { extname } from 'node:path';
import type { AgentFsImage } from '@offshoot/core/agentfs/types.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { History, ImageEngine, ImageFormat } from '@offshoot/core/fs/image.ts';
import type { Tcow } from '@offshoot/core/tcow/types.ts';
import type { TrivialFs } from '@offshoot/core/trivialfs/types.ts';
import { textOption, type Given, type Option } from '../command.ts';

interface Engines {
  tcow: Tcow;
  trivialfs: TrivialFs;
  agentfs: AgentFsImage;
}

const KINDS: Record<ImageFormat, { title: string; extension: string }> = {
  tcow: { title: 'a TCOW image', extension: '.tcow' },
  trivialfs: { title: 'a TrivialFS volume', extension: '.tfs' },
  agentfs: { title: 'an AgentFS database', extension: '.db' },
  orbital: { title: 'an Orbital image', extension: '.orb' },
  tar: { title: 'a tar', extension: '.tar' },
};
const FORMATS = Object.keys(KINDS) as ImageFormat[];

export const FORMAT_OPTION: Option = {
  value: 'NAME',
  help: `A new image's format: ${FORMATS.join(', ')}`,
};

export function formatOfNew(path: string, given: Given): ImageFormat {
  const named = textOption(given, 'format');
  const extension = extname(path).toLowerCase();
  const format = FORMATS.find((name) =>
    named === undefined ? KINDS[name].extension === extension : name === named,
  );
  if (format) return format;
  const extensions = FORMATS.map((name) => KINDS[name].extension).join(', ');
  throw new OffshootError(
    'EINVAL',
    named === undefined
      ? `The name ${path} tells no format. End it with one of ${extensions}, or give --format.`
      : `${JSON.stringify(named)} is not a format. Give one of ${FORMATS.join(', ')}.`,
  );
}

export function is<F extends keyof Engines>(image: ImageEngine, format: F): image is Engines[F] {
  return image.format === format;
}

/** `what` completes "… is a tar, which has no". */
export function lacking(name: string, format: ImageFormat, what: string): OffshootError {
  return new OffshootError('ENOTSUP', `${name} is ${KINDS[format].title}, which has no ${what}.`);
}

/** `needer` is the command or the option that works on one format alone. */
export function only<F extends keyof Engines>(
  format: F,
  image: ImageEngine,
  name: string,
  needer: string,
): Engines[F] {
  if (is(image, format)) return image;
  const finding = `${name} is ${KINDS[image.format].title}`;
  throw new OffshootError('ENOTSUP', `${needer} needs ${KINDS[format].title}, but ${finding}.`);
}

export function historyOf(image: ImageEngine, name: string): History {
  if (image.history) return image.history;
  throw lacking(name, image.format, 'layers or snapshots');
}

export function versionNoun(image: ImageEngine): string {
  return is(image, 'tcow') ? 'layer' : 'snapshot';
}

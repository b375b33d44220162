import type { TrivialFsBuildOptions } from '@offshoot/core/trivialfs/types.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { numberOption, parseNumber, textOption, type Given, type Option } from '../command.ts';

export const VOLUME_OPTIONS: Record<string, Option> = {
  uuid: { value: 'UUID', help: "TrivialFS: the volume's UUID, instead of a random one" },
  align: { value: 'BYTES', help: 'TrivialFS: start each file at a multiple of this' },
  reserve: {
    value: 'SPACE',
    repeats: true,
    help: 'TrivialFS: room to grow, as BYTES or FILE=BYTES',
  },
  variable: { help: 'TrivialFS: end those files with their used length' },
  'keep-empty-dirs': { help: 'TrivialFS: put a .keep into each empty directory' },
  key: { value: 'KEY=VALUE', repeats: true, help: 'TrivialFS: a further line of metadata' },
  created: { value: 'SECONDS', help: 'TrivialFS: the time of creation, since 1970' },
};

export function volumeOptionsOf(given: Given): TrivialFsBuildOptions {
  const seconds = numberOption(given, 'created');
  return {
    uuid: textOption(given, 'uuid'),
    alignment: numberOption(given, 'align'),
    reserve: reserveOf(listOf(given, 'reserve')),
    variable: given.variable === true,
    keepEmptyDirectories: given['keep-empty-dirs'] === true,
    keys: Object.fromEntries(
      listOf(given, 'key').map((text) => split(text, text.indexOf('='), '--key takes KEY=VALUE')),
    ),
    createdAt: seconds === undefined ? undefined : seconds * 1000,
  };
}

function reserveOf(texts: string[]): TrivialFsBuildOptions['reserve'] {
  const [first, second] = texts;
  if (first === undefined) return undefined;
  if (second === undefined && !first.includes('=')) return parseNumber(first, '--reserve');
  const rule = '--reserve takes BYTES once, or FILE=BYTES for each file';
  const pairs = texts.map((text) => split(text, text.lastIndexOf('='), rule));
  return Object.fromEntries(pairs.map(([path, bytes]) => [path, parseNumber(bytes, '--reserve')]));
}

function listOf(given: Given, name: string): string[] {
  const values = given[name];
  return Array.isArray(values) ? values.map(String) : [];
}

function split(text: string, at: number, rule: string): [string, string] {
  if (at > 0) return [text.slice(0, at), text.slice(at + 1)];
  throw new OffshootError('EINVAL', `${rule}, not ${JSON.stringify(text)}.`);
}

import type { Capabilities, FileStat, Loss } from './file-system.ts';
import { DEFAULT_DIRECTORY_MODE, DEFAULT_FILE_MODE } from './metadata.ts';

export const NAME_OF_DIRECTORY = 'a directory with entries has its name';

export function skipped(path: string, reason: string): Loss {
  return { path, kind: 'skipped', message: `${JSON.stringify(path)} is skipped: ${reason}.` };
}

/** `change` completes a sentence about the path. */
export function altered(path: string, change: string): Loss {
  return { path, kind: 'altered', message: `${JSON.stringify(path)} ${change}.` };
}

const USUAL_MODES: Partial<Record<FileStat['type'], number>> = {
  file: DEFAULT_FILE_MODE,
  directory: DEFAULT_DIRECTORY_MODE,
};

/** One loss for each kind of metadata that the target drops, since one for each entry would bury the rest. */
export function metadataLosses(
  entries: readonly { path: string; stat: FileStat }[],
  source: Capabilities,
  target: Capabilities,
): Loss[] {
  const matters = {
    modes: ({ type, mode }: FileStat) => mode !== (USUAL_MODES[type] ?? mode),
    owners: ({ uid, gid }: FileStat) => uid !== 0 || gid !== 0,
    times: () => true,
  };
  return (['modes', 'owners', 'times'] as const).flatMap((kind) => {
    if (!source[kind] || target[kind]) return [];
    const [first, ...rest] = entries.filter(({ stat }) => matters[kind](stat));
    if (!first) return [];
    const others = rest.length > 0 ? `, like ${rest.length} more` : '';
    return altered(first.path, `loses its ${kind.slice(0, -1)}${others}: the target keeps none`);
  });
}

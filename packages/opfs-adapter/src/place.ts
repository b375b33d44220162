import { invalid } from '@offshoot/core/base/arguments.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';

/** Workspaces and images are kept, locked and shared alike, each under names of their own. */
export type Kind = 'workspace' | 'image';

export interface Place {
  kind: Kind;
  name: string;
}

export function placeOf(kind: Kind, name: unknown): Place {
  if (typeof name === 'string') return { kind, name };
  throw invalid('A name', 'a string', name);
}

/** As in `the workspace "my-agent"`. */
export function titleOf({ kind, name }: Place): string {
  return `the ${kind} ${JSON.stringify(name)}`;
}

export function lockedError(place: Place): OffshootError {
  return new OffshootError(
    'ELOCKED',
    `Another tab or worker is using ${titleOf(place)}. Close it there first.`,
  );
}

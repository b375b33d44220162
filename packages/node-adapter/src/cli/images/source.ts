import { kindOf } from '../../folders.ts';
import { openFolder } from '../../folder-file-system.ts';
import { attempt } from '../../system-error.ts';
import { noneOf, type Given } from '../command.ts';
import { holdsStore } from '../store-folder.ts';
import type { Terminal } from '../terminal.ts';
import { VERSION_OPTIONS, withSelection, type Selection } from './selection.ts';

/** The same as `withSelection`, for the commands that also take a plain folder. */
export async function withSource<T>(
  name: string,
  given: Given,
  terminal: Terminal,
  use: (selection: Selection) => Promise<T>,
): Promise<T> {
  const isFolder = (await attempt(`read ${name}`, () => kindOf(name))) === 'folder';
  if (!isFolder || (await holdsStore(name))) return withSelection(name, given, terminal, use);
  noneOf(given, Object.keys(VERSION_OPTIONS), `does not apply to ${name}, which is a plain folder`);
  return use({ name, isFolder: true, files: await openFolder(name, { readOnly: true }) });
}

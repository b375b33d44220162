import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { FileSystem } from '@offshoot/core/fs/file-system.ts';
import type { ImageEngine } from '@offshoot/core/fs/image.ts';
import { lookUp } from '@offshoot/core/fs/lookup.ts';
import { checkPath, joinPath, nameOf, normalizePath, parentOf } from '@offshoot/core/fs/path.ts';
import { walk, type WalkEntry } from '@offshoot/core/fs/walk.ts';
import type { FilesRef } from '@offshoot/core/workspace/api.ts';
import type { WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { atMostOneOf, noneOf, numberOption, type Given, type Option } from '../command.ts';
import { withHost } from '../open-store.ts';
import { unescaped } from '../printable.ts';
import { holdsStore } from '../store-folder.ts';
import type { Terminal } from '../terminal.ts';
import { withImage } from './image-file.ts';
import { historyOf, only } from './kinds.ts';

export const STORE_OPTIONS: Record<string, Option> = {
  turn: { value: 'N', help: "In a store: this turn's files" },
  context: { value: 'N', help: "In a store: this context's files as they are now" },
};

export const VERSION_OPTIONS: Record<string, Option> = {
  at: { value: 'N', help: 'The files as of this layer or snapshot' },
  ...STORE_OPTIONS,
};

export const SELECTION_OPTIONS: Record<string, Option> = {
  layer: { value: 'N', short: 'l', help: 'Only what this TCOW layer itself holds' },
  ...VERSION_OPTIONS,
};

/** The files that a path and its options name. */
export interface Selection {
  name: string;
  files: FileSystem;
  isFolder?: true;
  /** Absent for a store and a folder. */
  image?: ImageEngine;
  versionId?: number;
  /** With `--layer`, the paths of that layer's own entries. */
  own?: ReadonlySet<string>;
}

export function storeFilesOf(given: Given): FilesRef | undefined {
  atMostOneOf(given, 'turn', 'context');
  const contextId = numberOption(given, 'context');
  return contextId === undefined ? numberOption(given, 'turn') : { contextId };
}

export async function filesOf(host: WorkspaceHost, ref: FilesRef): Promise<FileSystem> {
  await host.loadImageIfAny();
  await host.files.load();
  return host.files.value.at(ref);
}

export async function withSelection<T>(
  name: string,
  given: Given,
  terminal: Terminal,
  use: (selection: Selection) => Promise<T>,
): Promise<T> {
  atMostOneOf(given, 'layer', 'at', 'turn', 'context');
  const ref = storeFilesOf(given);
  if (ref !== undefined) {
    return withHost(name, 'read', terminal, async (host) =>
      use({ name, files: await filesOf(host, ref) }),
    );
  }
  if (await holdsStore(name)) {
    noneOf(given, ['layer', 'at'], `is for images, and ${name} is a store`);
    throw new OffshootError(
      'EINVAL',
      `${name} is a store. Give --turn or --context to pick files.`,
    );
  }
  const layerId = numberOption(given, 'layer');
  const versionId = layerId ?? numberOption(given, 'at');
  return withImage(name, 'read', terminal, (image) => {
    const members =
      layerId === undefined ? undefined : only('tcow', image, name, '--layer').members(layerId);
    const entries = members?.filter(({ type }) => type !== 'whiteout' && type !== 'opaque');
    const files = versionId === undefined ? image : historyOf(image, name).at(versionId);
    return use({
      name,
      files,
      image,
      versionId,
      own: entries && new Set(entries.map(({ path }) => path)),
    });
  });
}

/** A path as it was typed or, if there is none such, as it would have been printed. */
export function typedPath(files: FileSystem, typed: string): string {
  const meant = unescaped(typed);
  return meant !== typed && !files.exists(typed) && files.exists(meant) ? meant : typed;
}

/** An entry, under its plain path. A symlink at the end is followed only if `follow`. */
export function findEntry(
  { name, files, own, versionId }: Selection,
  typed: string,
  follow = false,
): WalkEntry {
  const given = typedPath(files, typed);
  const stat = lookUp(files, given);
  const plain = normalizePath(checkPath(given));
  if (!stat) throw new OffshootError('ENOENT', `${name} has no ${plain}.`);
  const isLink = stat.type === 'symlink';
  const path = isLink
    ? joinPath(files.realpath(parentOf(plain)), nameOf(plain))
    : files.realpath(given);
  if (own && !own.has(path) && stat.type !== 'directory') {
    const mend = `--at ${String(versionId)} shows the lower layers too.`;
    throw new OffshootError(
      'ENOENT',
      `Layer ${String(versionId)} of ${name} has no ${plain}. ${mend}`,
    );
  }
  return follow && isLink ? { path: files.realpath(path), stat: files.stat(path) } : { path, stat };
}

/** All that is below a directory, or one entry of another type. */
export function* entriesUnder(
  { files, own }: Selection,
  top: WalkEntry,
): Generator<WalkEntry, void> {
  for (const entry of top.stat.type === 'directory' ? walk(files, top.path) : [top]) {
    if (own?.has(entry.path) ?? true) yield entry;
  }
}

/** Warns of what opening passed over, and returns how much of it is damage. */
export function warnOfProblems({ image }: Selection, terminal: Terminal): number {
  const problems = image?.info().problems ?? [];
  terminal.warnOf(problems);
  return problems.filter(({ severity }) => severity === 'error').length;
}

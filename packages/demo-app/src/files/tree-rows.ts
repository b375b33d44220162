import type { DirectoryEntry, Files } from 'offshoot';
import { joinPath } from './paths.ts';

export interface TreeRow {
  path: string;
  depth: number;
  entry: DirectoryEntry;
  /** Why an open folder could not be listed. */
  error?: unknown;
}

export const MAX_MATCHES = 2000;
const FOLDERS_AT_ONCE = 64;

const isFolder = (entry: DirectoryEntry): boolean => entry.type === 'directory';

/** The folders of some files as they are at one time, each listed once. */
export class Listings {
  readonly #files: Files;
  readonly #listed = new Map<string, Promise<DirectoryEntry[]>>();

  constructor(files: Files) {
    this.#files = files;
  }

  /** The root's entries, and those of each open folder below it. */
  async rows(open: ReadonlySet<string>, folder = '/', depth = 0): Promise<TreeRow[]> {
    const rows = (await this.#list(folder)).map((entry): TreeRow[] | Promise<TreeRow[]> => {
      const row = { path: joinPath(folder, entry.name), depth, entry };
      if (!isFolder(entry) || !open.has(row.path)) return [row];
      return this.rows(open, row.path, depth + 1).then(
        (below) => [row, ...below],
        (error: unknown) => [{ ...row, error }],
      );
    });
    const all: TreeRow[][] = [];
    for (const row of rows) all.push(Array.isArray(row) ? row : await row);
    return all.flat();
  }

  /** The folders that can be open, nearest to the root first, in a tree of at most `maxRows`. */
  async foldersThatFit(maxRows: number): Promise<string[]> {
    const fitting: string[] = [];
    let room = maxRows;
    for (let level = ['/']; level.length > 0;) {
      const folders = level;
      const lists = await Promise.all(folders.map((path) => this.#list(path).catch(() => [])));
      level = folders.flatMap((folder, at) => {
        const entries = lists[at] ?? [];
        if (entries.length > room) return [];
        room -= entries.length;
        fitting.push(folder);
        return entries.filter(isFolder).map(({ name }) => joinPath(folder, name));
      });
    }
    return fitting;
  }

  /** The entries whose paths hold every word, nearest to the root first. */
  async search(text: string, signal: AbortSignal): Promise<TreeRow[]> {
    const words = text.toLowerCase().split(/\s+/);
    const found: TreeRow[] = [];
    const waiting = ['/'];
    while (waiting.length > 0 && found.length < MAX_MATCHES && !signal.aborted) {
      const folders = waiting.splice(0, FOLDERS_AT_ONCE);
      // One folder that cannot be listed must not hide the matches in the others.
      const lists = await Promise.all(folders.map((path) => this.#list(path).catch(() => [])));
      folders.forEach((folder, at) => {
        for (const entry of lists[at] ?? []) {
          const path = joinPath(folder, entry.name);
          const lower = path.toLowerCase();
          if (isFolder(entry)) waiting.push(path);
          if (words.every((word) => lower.includes(word))) found.push({ path, depth: 0, entry });
        }
      });
    }
    return found.slice(0, MAX_MATCHES);
  }

  #list(folder: string): Promise<DirectoryEntry[]> {
    const listed =
      this.#listed.get(folder) ??
      this.#files
        .list(folder)
        .then((all) => [...all.filter(isFolder), ...all.filter((entry) => !isFolder(entry))]);
    this.#listed.set(folder, listed);
    return listed;
  }
}

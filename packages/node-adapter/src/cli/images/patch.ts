import { tryUtf8 } from '@offshoot/core/base/try-utf8.ts';
import { structuredPatch } from 'diff';
import { MIB } from '@offshoot/core/base/limits.ts';
import type { FileChange, FileStat, FileSystem } from '@offshoot/core/fs/file-system.ts';
import { printable } from '../printable.ts';

const MAX_TEXT_BYTES = 4 * MIB;
const TIMEOUT_MS = 2000;

/** The unified diff of one change, which `patch -p1` applies. */
export function* patchOf(
  { path, before, after }: FileChange,
  from: FileSystem | undefined,
  to: FileSystem,
): Generator<string, void> {
  if (before?.type !== 'file' && after?.type !== 'file') return;
  const [old, now] = [textOf(from, path, before), textOf(to, path, after)];
  const options = { context: 3, timeout: TIMEOUT_MS };
  const patch =
    old === undefined || now === undefined
      ? undefined
      : structuredPatch('', '', old, now, '', '', options);
  if (!patch) {
    yield printable(`${path} differs, but is not text or has too many changes to show.`);
    return;
  }
  if (patch.hunks.length === 0) return;
  const nameOf = (side: string, stat?: FileStat): string =>
    // A tab ends a name that has spaces in it.
    stat?.type === 'file' ? printable(side + path) + (path.includes(' ') ? '\t' : '') : '/dev/null';
  yield `--- ${nameOf('a', before)}`;
  yield `+++ ${nameOf('b', after)}`;
  for (const { oldStart, oldLines, newStart, newLines, lines } of patch.hunks) {
    yield `@@ -${rangeOf(oldStart, oldLines)} +${rangeOf(newStart, newLines)} @@`;
    yield* lines;
  }
}

/** An empty range is named by the line before it. */
function rangeOf(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}

function textOf(files: FileSystem | undefined, path: string, stat?: FileStat): string | undefined {
  if (!files || stat?.type !== 'file') return '';
  if (stat.size > MAX_TEXT_BYTES) return undefined;
  const bytes = files.readFile(path);
  return bytes.includes(0) ? undefined : tryUtf8(bytes);
}

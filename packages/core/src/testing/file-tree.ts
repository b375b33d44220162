import { KIB } from '../base/limits.ts';
import { contentOf, piecesOf } from '../fs/content.ts';
import type { Capabilities, FileSystem } from '../fs/file-system.ts';
import { walk } from '../fs/walk.ts';

type Compared = Pick<Capabilities, 'modes' | 'owners' | 'hardLinks'>;

/** FNV-1a, which owes nothing to the hashes that the formats use. */
function checksumOf(files: FileSystem, path: string, size: number): string {
  let sum = 0x811c9dc5;
  for (const piece of piecesOf(contentOf(files, path, size), 256 * KIB)) {
    for (let at = 0; at < piece.length; at++) {
      sum = Math.imul(sum ^ (piece[at] as number), 0x01000193);
    }
  }
  return (sum >>> 0).toString(16);
}

/** A line for each entry, with all that a test can predict: not times, nor inode numbers. */
export function describeTree(
  files: FileSystem,
  { modes, owners, hardLinks }: Compared = files.capabilities,
): string[] {
  const firstNames = new Map<number, string>();
  return Array.from(walk(files), ({ path, stat }) => {
    const { type, size, ino, nlink } = stat;
    const facts = [JSON.stringify(path), type];
    if (type === 'file') facts.push(`${size} bytes`, checksumOf(files, path, size));
    if (type === 'symlink') facts.push(`to ${JSON.stringify(files.readlink(path))}`);
    else if (modes) facts.push(`mode ${stat.mode.toString(8)}`);
    if (type.endsWith('device')) facts.push(`device ${stat.rdev}`);
    if (owners) facts.push(`owner ${stat.uid}:${stat.gid}`);
    if (hardLinks && type !== 'directory' && nlink > 1) {
      if (!firstNames.has(ino)) firstNames.set(ino, path);
      facts.push(`one of ${nlink} names of ${JSON.stringify(firstNames.get(ino))}`);
    }
    return facts.join(', ');
  });
}

/** Throws unless the trees are equal in all that both formats keep. */
export function expectSameTree(actual: FileSystem, expected: FileSystem): void {
  const both = (field: keyof Compared): boolean =>
    actual.capabilities[field] && expected.capabilities[field];
  const compared = { modes: both('modes'), owners: both('owners'), hardLinks: both('hardLinks') };
  const [found, wanted] = [describeTree(actual, compared), describeTree(expected, compared)];
  const at = (found.length > wanted.length ? found : wanted).findIndex(
    (_, index) => found[index] !== wanted[index],
  );
  if (at < 0) return;
  throw new Error(`Expected ${wanted[at] ?? 'no more'}, but found ${found[at] ?? 'no more'}.`);
}

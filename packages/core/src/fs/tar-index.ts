import { Findings } from '../base/findings.ts';
import { MAX_TIME_MS } from '../base/limits.ts';
import type { Problem } from '../base/problem.ts';
import { quoted } from '../base/quoted.ts';
import type { Steps } from '../base/steps.ts';
import type { StoredTarEntry } from '../tar/entry.ts';
import { paddedSize } from '../tar/header-block.ts';
import { readTar } from '../tar/read-tar.ts';
import { POSIX_CAPABILITIES } from './capabilities.ts';
import { deviceNumber } from '../tar/device-number.ts';
import type { ByteSource } from './file-system.ts';
import { FixedTree } from './fixed-tree.ts';
import type { Region } from './image.ts';
import { nameFromBytes, normalizePath } from './path.ts';

export interface TarIndex {
  /** A file's content is its offset in the tar. */
  tree: FixedTree<number>;
  /** The members' headers and content, in order. */
  regions: Region[];
  findings: Findings;
}

/** Reads the headers alone. As when a tar is extracted, the last member of a name wins. */
export function* indexTar(source: ByteSource, name: string): Steps<TarIndex> {
  const tree = new FixedTree<number>(POSIX_CAPABILITIES, (start, into, at) =>
    source.read(into, start + at),
  );
  const index: TarIndex = { tree, regions: [], findings: new Findings(name) };
  const onProblem = (problem: Problem): void => index.findings.addProblem(problem);
  for (const entry of readTar(source, { name, allowMissingEnd: true, onProblem })) {
    const { headerAt, contentAt, size } = entry;
    const given = nameFromBytes(entry.name);
    const fault = addMember(tree, given, entry);
    if (fault === undefined) {
      const path = normalizePath(given);
      index.regions.push({
        kind: 'header',
        label: 'header',
        path,
        offset: headerAt,
        size: contentAt - headerAt,
      });
      const stored = Math.min(paddedSize(size), source.size - contentAt);
      if (size > 0)
        index.regions.push({
          kind: 'content',
          label: 'file',
          path,
          offset: contentAt,
          size: stored,
        });
    } else {
      const finding = `the member ${quoted(given)} is left out: ${fault}.`;
      index.findings.add('error', headerAt, finding);
    }
    yield { phase: 'Reading the headers', done: contentAt, total: source.size };
  }
  return index;
}

function addMember(
  tree: FixedTree<number>,
  path: string,
  entry: StoredTarEntry,
): string | undefined {
  const { type, mode, uid, gid, linkName } = entry;
  if (type === 'hardlink') {
    const node = tree.find(nameFromBytes(linkName));
    if (!node || node.children) return 'it is a hard link to no earlier file';
    const fault = tree.add(path, node);
    if (fault === undefined) node.stat.nlink++;
    return fault;
  }
  if (type === 'symlink' && linkName.length === 0) return 'it is a symlink with no target';
  const node = tree.newNode(type, clampedTime(entry.mtimeMs));
  // No format holds an id past 32 bits, and none should refuse the file for it.
  Object.assign(node.stat, { mode, uid: uid >>> 0, gid: gid >>> 0, size: entry.size });
  if (type === 'file') node.content = entry.contentAt;
  if (type === 'symlink')
    [node.target, node.stat.size] = [nameFromBytes(linkName), linkName.length];
  if (type.endsWith('device')) node.stat.rdev = deviceNumber(entry.deviceMajor, entry.deviceMinor);
  return tree.add(path, node);
}

function clampedTime(ms: number): number {
  return Math.max(-MAX_TIME_MS, Math.min(ms, MAX_TIME_MS));
}

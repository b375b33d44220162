import type { Steps } from '../base/steps.ts';
import { nameToBytes } from '../fs/path.ts';
import { splitDeviceNumber } from '../tar/device-number.ts';
import { encodeHeader } from '../tar/encode-header.ts';
import {
  BLOCK_BYTES,
  END_MARKER_BYTES,
  FIELDS,
  fitsOctal,
  paddedSize,
} from '../tar/header-block.ts';
import type { TarMember } from '../tar/write-tar.ts';
import { readExtents } from './extents.ts';
import { eachInSteps } from './in-steps.ts';
import type { Inode } from './inode.ts';
import type { Delta } from './layer.ts';
import { tarNameOf, whiteoutOf } from './names.ts';
import type { Tree } from './tree.ts';

/** A member to be. With no inode it is the path's whiteout. */
export interface Planned {
  path: string;
  inode?: Inode;
  /** The earlier member that this one is a hard link to. */
  linkTo?: string;
  /** Where its content starts, counted from the start of the layer. */
  contentAt: number;
}

export interface LayerPlan {
  members: Planned[];
  size: number;
}

const SHORT_NAME = /^[ -~]{1,99}$/;
const PHASE = 'Planning';

/**
 * The layers that store a set of changes: one, unless an entry takes the place of another kind. A
 * whiteout and an entry for one path mean different things to different readers, and tar cannot
 * extract a file beside the whiteouts below it. So the deletions then get a layer of their own.
 *
 * `rank` puts files in a wanted order, before all else.
 */
export function* planChanges(
  tree: Tree,
  delta: Delta,
  rank: (inode: Inode) => number,
): Steps<LayerPlan[]> {
  const gone: string[] = [];
  const written = new Set<string>();
  yield* eachInSteps(PHASE, delta, delta.size, ([path, { after }]) => {
    if (!after) gone.push(path);
    // Each layer is a whole tar, so it holds a linked file under all its names.
    else if (!written.has(path)) for (const name of tree.namesOf(after.inode)) written.add(name);
  });
  const wasRegular = (path: string): boolean => {
    const slot = delta.has(path) ? delta.get(path)?.before : tree.slots.get(path);
    return slot?.inode.type === 'file' && !slot.isLink;
  };
  const entries = yield* arrange(tree, [...written], wasRegular);
  const rankOf = ({ inode, linkTo }: Planned): number =>
    inode && linkTo === undefined ? rank(inode) : Infinity;
  const isReplaced = ({ path, inode, linkTo }: Planned): boolean => {
    const isRegular = inode?.type === 'file' && linkTo === undefined;
    const old = delta.get(path)?.before?.inode;
    if (old && (old.type === 'directory') !== (inode?.type === 'directory')) return true;
    return wasRegular(path) && !isRegular;
  };
  const [replaced, first, rest]: [Planned[], Planned[], Planned[]] = [[], [], []];
  yield* eachInSteps(PHASE, entries, entries.length, (entry) => {
    if (isReplaced(entry)) replaced.push(entry);
    (rankOf(entry) < Infinity ? first : rest).push(entry);
  });
  // Children come before their directory.
  const hidden = gone
    .concat(replaced.map(({ path }) => path))
    .sort()
    .reverse();
  const whiteouts = hidden.map((path) => ({ path, contentAt: 0 }));
  first.sort((a, b) => rankOf(a) - rankOf(b));
  if (replaced.length === 0) return [yield* layOut(first.concat(whiteouts, rest))];
  return [yield* layOut(whiteouts), yield* layOut(first.concat(rest))];
}

/** One layer that holds a whole tree. */
export function* planTree(tree: Tree): Steps<LayerPlan> {
  const paths: string[] = [];
  for (const [path, { inode }] of tree.slots) if (!inode.implied) paths.push(path);
  return yield* layOut(yield* arrange(tree, paths, (path) => !tree.slots.get(path)?.isLink));
}

/** Sorts the entries, and of a linked file's names stores a preferred one with the content. */
function* arrange(
  tree: Tree,
  paths: string[],
  isPreferred: (path: string) => boolean,
): Steps<Planned[]> {
  const holders = new Map<number, string>();
  const entries: Planned[] = [];
  const links: Planned[] = [];
  yield* eachInSteps(PHASE, paths.sort(), paths.length, (path) => {
    const inode = tree.get(path) as Inode;
    let holder = holders.get(inode.ino);
    if (holder === undefined) {
      const names = tree.namesOf(inode).sort();
      holder = names.length === 1 ? path : (names.find(isPreferred) ?? path);
      if (names.length > 1) holders.set(inode.ino, holder);
    }
    if (holder === path) entries.push({ path, inode, contentAt: 0 });
    else links.push({ path, inode, linkTo: holder, contentAt: 0 });
  });
  return entries.concat(links);
}

function* layOut(members: Planned[]): Steps<LayerPlan> {
  let at = 0;
  yield* eachInSteps(PHASE, members, members.length, (planned) => {
    const member = tarMemberOf(planned);
    planned.contentAt = at + (isPlain(member) ? BLOCK_BYTES : encodeHeader(member).length);
    at = planned.contentAt + paddedSize(member.size ?? 0);
  });
  return { members, size: at + END_MARKER_BYTES };
}

/** Whether a member surely needs no pax header, which saves encoding most of them twice. */
function isPlain(member: TarMember): boolean {
  const { name, linkName, userName, groupName, attributes, deviceMajor, deviceMinor } = member;
  return (
    typeof name === 'string' &&
    SHORT_NAME.test(name) &&
    !(linkName ?? (userName || groupName || attributes?.size || deviceMajor || deviceMinor)) &&
    fitsOctal(member.size ?? 0, FIELDS.size) &&
    fitsOctal(Math.max(member.uid ?? 0, member.gid ?? 0), FIELDS.uid) &&
    fitsOctal((member.mtimeMs ?? 0) / 1000, FIELDS.mtime)
  );
}

export function tarMemberOf({ path, inode, linkTo }: Planned): TarMember {
  if (!inode) return { name: tarNameOf(whiteoutOf(path)) };
  const { type, mode, uid, gid, mtimeMs, extents } = inode;
  const member: TarMember = { name: tarNameOf(path), type, mode, uid, gid, mtimeMs };
  if (inode.extras) Object.assign(member, inode.extras);
  if (linkTo !== undefined) return { ...member, type: 'hardlink', linkName: tarNameOf(linkTo) };
  if (type === 'symlink') return { ...member, linkName: nameToBytes(inode.target) };
  if (type !== 'file') return { ...member, ...splitDeviceNumber(inode.rdev) };
  member.size = inode.size;
  member.read = (into, at) => readExtents(extents, into, at);
  return member;
}

import type { Findings } from '../base/findings.ts';
import { quoted } from '../base/quoted.ts';
import type { Steps } from '../base/steps.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { nameFromBytes, parentOf } from '../fs/path.ts';
import { deviceNumber } from '../tar/device-number.ts';
import type { StoredTarEntry } from '../tar/entry.ts';
import { wholeExtents } from './extents.ts';
import { newInode, type Inode } from './inode.ts';
import type { Layer } from './layer.ts';
import { pathOf, readMembers, type Member } from './members.ts';
import type { Before, Tree } from './tree.ts';

const MEMBERS_PER_STEP = 256;

/** Lays a stored layer over the union of those below it, and records what that changes. */
export function* applyLayer(
  device: ByteSource,
  tree: Tree,
  layer: Layer,
  layerId: number,
  findings: Findings,
): Steps<void> {
  const union = new Union(tree, layer, layerId, findings);
  let count = 0;
  for (const member of readMembers(device, layer.record, `layer ${layerId}`, findings)) {
    union.add(member);
    if (++count % MEMBERS_PER_STEP > 0) continue;
    yield { phase: 'Reading the layers', done: member.entry.headerAt, total: device.size };
  }
  union.finish();
  yield {
    phase: 'Reading the layers',
    done: layer.record.offset + layer.record.size,
    total: device.size,
  };
}

class Union {
  readonly #tree: Tree;
  readonly #layer: Layer;
  readonly #layerId: number;
  readonly #findings: Findings;
  readonly #before: Before = new Map();
  /** They take effect last, so that the order of a layer's members makes no difference. */
  readonly #markers = { whiteout: new Set<string>(), opaque: new Set<string>() };

  constructor(tree: Tree, layer: Layer, layerId: number, findings: Findings) {
    this.#tree = tree;
    this.#layer = layer;
    this.#layerId = layerId;
    this.#findings = findings;
    tree.observer = (path, old) => {
      if (!this.#before.has(path)) this.#before.set(path, old);
    };
  }

  add({ path, type, entry }: Member): void {
    if (type === 'whiteout' || type === 'opaque') {
      this.#markers[type].add(path);
      return;
    }
    const tree = this.#tree;
    const inode = type === 'hardlink' ? this.#linkedBy(entry) : this.#inodeOf(path, type, entry);
    if (!inode) return;
    this.#makeParents(path, entry);
    if (type !== 'directory' && tree.hasChildren(path)) tree.removeSubtree(path);
    tree.set(path, { inode, layerId: this.#layerId, isLink: type === 'hardlink' });
  }

  finish(): void {
    const tree = this.#tree;
    const cleared = new Set<string>();
    for (const path of this.#markers.opaque) {
      for (const child of tree.childrenOf(path)) this.#hideLower(child, cleared);
    }
    for (const path of this.#markers.whiteout) {
      // The specification has a whiteout win over a file of its own layer. Docker's remade
      // directories, and links, which the specification does not know, stay.
      const slot = tree.slots.get(path);
      if (slot?.inode.type === 'file' && !slot.isLink) tree.set(path, undefined);
      else this.#hideLower(path, cleared);
    }
    for (const path of [...this.#before.keys()]) this.#prune(parentOf(path));
    tree.observer = undefined;
    this.#layer.delta = tree.stepsSince(this.#before);
  }

  /** Removes what lower layers hold at and below a path. */
  #hideLower(top: string, cleared: Set<string>): void {
    const tree = this.#tree;
    const paths = cleared.has(top) ? [] : [top];
    for (const path of paths) {
      cleared.add(path);
      for (const child of tree.childrenOf(path)) if (!cleared.has(child)) paths.push(child);
    }
    for (const path of paths.reverse()) {
      const slot = tree.slots.get(path);
      if (!slot || slot.layerId === this.#layerId) continue;
      if (tree.hasChildren(path)) this.#imply(path);
      else tree.set(path, undefined);
    }
  }

  #prune(directory: string): void {
    const tree = this.#tree;
    for (let path = directory; path !== '/'; path = parentOf(path)) {
      if (!tree.get(path)?.implied || tree.hasChildren(path)) return;
      tree.set(path, undefined);
    }
  }

  #makeParents(path: string, entry: StoredTarEntry): void {
    for (let parent = parentOf(path); ; parent = parentOf(parent)) {
      const type = this.#tree.get(parent)?.type;
      if (type === 'directory') return;
      if (type)
        this.#report('warning', entry, `makes a directory of the ${type} ${quoted(parent)}`);
      this.#imply(parent);
    }
  }

  #imply(path: string): void {
    const fields = { type: 'directory', implied: true, mtimeMs: this.#layer.createdAt } as const;
    this.#tree.set(path, { inode: newInode(this.#tree.newIno(), fields), layerId: this.#layerId });
  }

  #linkedBy(entry: StoredTarEntry): Inode | undefined {
    const name = nameFromBytes(entry.linkName);
    const inode = this.#tree.get(pathOf(name) ?? '');
    if (inode && inode.type !== 'directory') return inode;
    this.#report(
      'error',
      entry,
      `is left out: it is a hard link to ${quoted(name)}, which is no file`,
    );
    return undefined;
  }

  #inodeOf(path: string, type: Inode['type'], entry: StoredTarEntry): Inode {
    const { size, mode, mtimeMs, userName, groupName, attributes } = entry;
    const old = this.#tree.get(path);
    const isSame = type === 'directory' && old?.type === type;
    const hasExtras = userName !== '' || groupName !== '' || attributes.size > 0;
    return newInode(isSame ? old.ino : this.#tree.newIno(), {
      type,
      size: type === 'symlink' ? entry.linkName.length : size,
      mode,
      // GNU tar can store -1 and -2, which stand for the highest ids.
      uid: entry.uid >>> 0,
      gid: entry.gid >>> 0,
      mtimeMs: Number.isNaN(new Date(mtimeMs).getTime()) ? 0 : mtimeMs,
      rdev: type.endsWith('device') ? deviceNumber(entry.deviceMajor, entry.deviceMinor) : 0,
      target: type === 'symlink' ? nameFromBytes(entry.linkName) : '',
      extents: wholeExtents(this.#layer, entry.contentAt - this.#layer.record.offset, size),
      extras: hasExtras ? { userName, groupName, attributes } : undefined,
    });
  }

  #report(severity: 'error' | 'warning', entry: StoredTarEntry, finding: string): void {
    const member = `in layer ${this.#layerId}, the member ${quoted(entry.path)}`;
    this.#findings.add(severity, entry.headerAt, `${member} ${finding}.`);
  }
}

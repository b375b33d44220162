import { fileError } from '../../fs/file-error.ts';
import type { Metadata } from '../../fs/file-system.ts';
import { joinPath } from '../../fs/path.ts';
import { childrenIn } from '../tree/directory.ts';
import type { Entry } from '../tree/entry.ts';
import type { NodeStore } from '../tree/node-store.ts';
import type { OrbitalUser } from '../types.ts';

export const READ = 4;
export const WRITE = 2;
export const SEARCH = 1;
export const SET_ID_BITS = 0o6000;
const STICKY = 0o1000;

/** What POSIX lets one user do. */
export class Permissions {
  readonly user: OrbitalUser;
  readonly isRoot: boolean;

  constructor(user: OrbitalUser) {
    this.user = user;
    this.isRoot = user.uid === 0;
  }

  need(wanted: number, { metadata }: Entry, call: string, path: string): void {
    if (this.isRoot) return;
    const shift = metadata.uid === this.user.uid ? 6 : this.#isIn(metadata.gid) ? 3 : 0;
    if (((metadata.mode >> shift) & wanted) !== wanted) throw fileError('EACCES', call, path);
  }

  /** Taking a name out of a directory. In a sticky one, that is for the owner of either. */
  needToUnlink(parent: Entry, entry: Entry, call: string, path: string): void {
    this.need(WRITE | SEARCH, parent, call, path);
    if (parent.metadata.mode & STICKY && !this.#owns(parent) && !this.#owns(entry)) {
      throw fileError('EPERM', call, path);
    }
  }

  /** Removing all that is below an entry, as if one by one. */
  needToEmpty(nodes: NodeStore, top: Entry, call: string, topPath: string): void {
    const ahead = this.isRoot ? [] : [{ parent: top, path: topPath }];
    const seen = new Set<string>();
    for (let next = ahead.pop(); next; next = ahead.pop()) {
      const { parent } = next;
      if (parent.type !== 'directory') continue;
      // Grafts can repeat a stored directory without end, and each copy gives the same answer.
      if (typeof parent.children === 'string') {
        const { mode, uid, gid } = parent.metadata;
        const key = `${parent.children} ${mode} ${uid} ${gid}`;
        if (seen.has(key)) continue;
        seen.add(key);
      }
      for (const { name, entry } of childrenIn(nodes, parent.children)) {
        const path = joinPath(next.path, name);
        this.need(READ, parent, call, next.path);
        this.needToUnlink(parent, entry, call, path);
        ahead.push({ parent: entry, path });
      }
    }
  }

  /** Only the owner sets a mode or a time, and only root gives an entry away. */
  needToSet(entry: Entry, { uid, gid, ...rest }: Metadata, call: string, path: string): void {
    if (this.isRoot) return;
    const isNewUid = uid !== undefined && uid !== entry.metadata.uid;
    const isNewGid = gid !== undefined && gid !== entry.metadata.gid;
    const needsOwner = isNewGid || Object.keys(rest).length > 0;
    if (isNewUid || (isNewGid && !this.#isIn(gid)) || (needsOwner && !this.#owns(entry))) {
      throw fileError('EPERM', call, path);
    }
  }

  /** A new entry is its maker's, in one of the maker's groups. */
  needToOwn({ uid, gid }: { uid: number; gid: number }, call: string, path: string): void {
    if (!this.isRoot && (uid !== this.user.uid || !this.#isIn(gid)))
      throw fileError('EPERM', call, path);
  }

  #owns({ metadata }: Entry): boolean {
    return this.isRoot || metadata.uid === this.user.uid;
  }

  #isIn(gid: number): boolean {
    return gid === this.user.gid || (this.user.groups?.includes(gid) ?? false);
  }
}

import type { Findings } from '../base/findings.ts';
import { quoted } from '../base/quoted.ts';
import { endOf } from '../fs/byte-range.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { ByteRange } from '../fs/image.ts';
import { joinPath, nameFromBytes, nameOf, normalizePath, parentOf } from '../fs/path.ts';
import type { StoredTarEntry } from '../tar/entry.ts';
import { readTar } from '../tar/read-tar.ts';
import { OPAQUE_MARKER, refusalOf, WHITEOUT_PREFIX } from './names.ts';
import type { TcowMember } from './types.ts';

export interface Member extends Pick<TcowMember, 'path' | 'type'> {
  entry: StoredTarEntry;
}

const CLIMBS = /(?:^|\/)\.\.(?:\/|$)/;

/** A member's name as a plain path, unless it has `..` in it. */
export function pathOf(name: string): string | undefined {
  return CLIMBS.test(name) ? undefined : normalizePath(`/${name}`);
}

/** A layer's usable members, from its headers alone. The others go to `findings`. */
export function* readMembers(
  device: ByteSource,
  range: ByteRange,
  layerName: string,
  findings: Findings,
): Generator<Member, void> {
  const entries = readTar(device, {
    name: '',
    start: range.offset,
    end: endOf(range),
    allowMissingEnd: true,
    onProblem: ({ offset = range.offset, message }) =>
      findings.add('error', offset, `in ${layerName}, ${message.slice(message.indexOf(': ') + 2)}`),
  });
  for (const entry of entries) {
    const member = classify(entry);
    if (typeof member !== 'string') yield member;
    else {
      const finding = `in ${layerName}, the member ${quoted(entry.path)} is left out: ${member}.`;
      findings.add('warning', entry.headerAt, finding);
    }
  }
}

/** Returns the reason if the member is of no use. */
function classify(entry: StoredTarEntry): Member | string {
  const path = pathOf(entry.path.includes('\ufffd') ? nameFromBytes(entry.name) : entry.path);
  if (path === undefined) return 'its name has ".." in it';
  const name = nameOf(path);
  if (name === OPAQUE_MARKER) return { path: parentOf(path), type: 'opaque', entry };
  if (name.startsWith(WHITEOUT_PREFIX)) {
    const hidden = name.slice(WHITEOUT_PREFIX.length);
    if (/^\.{0,2}$/.test(hidden)) return 'it is a whiteout of no name';
    return { path: joinPath(parentOf(path), hidden), type: 'whiteout', entry };
  }
  if (path === '/' && entry.type !== 'directory') return 'the root must be a directory';
  if (entry.type === 'symlink' && entry.linkName.length === 0) return 'it links to nothing';
  return refusalOf(path)?.cause ?? { path, type: entry.type, entry };
}

export function describeMember({ path, type, entry }: Member): TcowMember {
  const { size, mode, uid, gid, mtimeMs, headerAt: offset } = entry;
  return {
    path,
    type,
    size,
    mode,
    uid,
    gid,
    mtimeMs,
    target: nameFromBytes(entry.linkName),
    offset,
  };
}

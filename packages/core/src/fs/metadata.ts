import { invalid, MAX_U32, wholeNumber } from '../base/arguments.ts';
import { MAX_TIME_MS } from '../base/limits.ts';
import type { FileStat, Metadata } from './file-system.ts';

export const PERMISSION_BITS = 0o7777;
export const DEFAULT_FILE_MODE = 0o644;
export const DEFAULT_DIRECTORY_MODE = 0o755;
export const SYMLINK_MODE = 0o777;

const NS_PER_MS = 1_000_000n;

function checkTime(what: string, ms: unknown): number {
  if (typeof ms === 'number' && Math.abs(ms) <= MAX_TIME_MS) return ms;
  throw invalid(what, 'a valid time', ms);
}

function msOf(what: string, ns: unknown): number {
  if (typeof ns !== 'bigint') throw invalid(what, 'a bigint', ns);
  return checkTime(what, Number(ns / NS_PER_MS) + Number(ns % NS_PER_MS) / Number(NS_PER_MS));
}

/** Takes a time as `node:fs` does, and gives milliseconds. */
export function timeToMs(time: Date | number): number {
  return checkTime('A time', time instanceof Date ? time.getTime() : time * 1000);
}

/** Only the fields that are given. A time in nanoseconds comes with its milliseconds. */
export function checkMetadata(given: Metadata): Metadata {
  const { mode, uid, gid, atimeMs, mtimeMs, atimeNs, mtimeNs } = given;
  const metadata: Metadata = {};
  if (mode !== undefined) metadata.mode = wholeNumber('`mode`', mode, MAX_U32) & PERMISSION_BITS;
  if (uid !== undefined) metadata.uid = wholeNumber('`uid`', uid, MAX_U32);
  if (gid !== undefined) metadata.gid = wholeNumber('`gid`', gid, MAX_U32);
  if (atimeMs !== undefined) metadata.atimeMs = checkTime('`atimeMs`', atimeMs);
  if (mtimeMs !== undefined) metadata.mtimeMs = checkTime('`mtimeMs`', mtimeMs);
  if (atimeNs !== undefined)
    Object.assign(metadata, { atimeNs, atimeMs: msOf('`atimeNs`', atimeNs) });
  if (mtimeNs !== undefined)
    Object.assign(metadata, { mtimeNs, mtimeMs: msOf('`mtimeNs`', mtimeNs) });
  return metadata;
}

/** The fields of an entry that a copy takes along. */
export function metadataOf(stat: FileStat): Metadata {
  const { mode, uid, gid, atimeMs, mtimeMs, atimeNs, mtimeNs } = stat;
  return { mode, uid, gid, atimeMs, mtimeMs, atimeNs, mtimeNs };
}

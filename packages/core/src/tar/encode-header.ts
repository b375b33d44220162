import { concatBytes, equalBytes, fromUtf8, NO_BYTES, toUtf8 } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { MAX_PATH_BYTES } from '../base/limits.ts';
import type { NewTarEntry, TarEntryType } from './entry.ts';
import {
  BLOCK_BYTES,
  FIELDS,
  fitsOctal,
  paddedSize,
  SLASH,
  TYPE_FLAGS,
  USTAR_MAGIC,
  writeChecksum,
  writeOctal,
  type Field,
} from './header-block.ts';
import {
  FIELD_KEYS,
  formatPax,
  formatPaxTime,
  MAX_EXTENSION_BYTES,
  type PaxRecords,
} from './pax.ts';

const PAX_FLAG = 'x';
const PAX_HEADER_NAME = '././@PaxHeader';
const USTAR_VERSION = /* @__PURE__ */ toUtf8('00');
const DEFAULT_MODES: Partial<Record<TarEntryType, number>> = { directory: 0o755, symlink: 0o777 };

/**
 * The blocks that go before a member's content: a ustar header, after a pax header if there is
 * something that ustar cannot hold. A time that is not a whole second is such a thing.
 */
export function encodeHeader(entry: NewTarEntry): Uint8Array {
  const pax: PaxRecords = new Map();
  const block = encodeBlock(entry, TYPE_FLAGS[entry.type ?? 'file'], pax);
  for (const [key, value] of entry.attributes ?? []) {
    if (key === '' || key.includes('=') || FIELD_KEYS.includes(key)) {
      throw invalid(entry, `${JSON.stringify(key)} cannot be the key of an attribute`);
    }
    pax.set(key, value);
  }
  if (pax.size === 0) return block;

  const records = formatPax(pax);
  if (records.length > MAX_EXTENSION_BYTES) {
    throw invalid(entry, `its attributes are over ${MAX_EXTENSION_BYTES} bytes`, 'ELIMIT');
  }
  const paxBlock = encodeBlock({ name: PAX_HEADER_NAME, size: records.length }, PAX_FLAG, pax);
  const padding = new Uint8Array(paddedSize(records.length) - records.length);
  return concatBytes([paxBlock, records, padding, block]);
}

/** Fills in one header block, and adds to `pax` whatever does not fit. */
function encodeBlock(entry: NewTarEntry, flag: string, pax: PaxRecords): Uint8Array {
  const { type = 'file', size = 0, mtimeMs = 0 } = entry;
  const block = new Uint8Array(BLOCK_BYTES);
  const putText = (field: Field, key: string, text: Uint8Array, room = field[1]): void => {
    block.set(text.subarray(0, room), field[0]);
    if (text.length <= room) return;
    // Readers otherwise take a pax name for UTF-8, and refuse or mangle one that is not.
    if (!equalBytes(toUtf8(fromUtf8(text)), text)) pax.set('hdrcharset', toUtf8('BINARY'));
    pax.set(key, text);
  };
  const putNumber = (field: Field, key: string, value = 0): void => {
    if (!Number.isSafeInteger(value) || value < 0) throw invalid(entry, `its ${key} is ${value}`);
    if (!fitsOctal(value, field)) pax.set(key, toUtf8(String(value)));
    writeOctal(block, field, fitsOctal(value, field) ? value : 0);
  };

  const name = nameOf(entry);
  const split = prefixLengthOf(name);
  if (split > 0) block.set(name.subarray(0, split), FIELDS.prefix[0]);
  putText(FIELDS.name, 'path', split > 0 ? name.subarray(split + 1) : name);
  putText(FIELDS.linkName, 'linkpath', linkNameOf(entry));
  // Unlike the names above, these two must leave room for a NUL.
  putText(FIELDS.userName, 'uname', bytesOf(entry.userName), FIELDS.userName[1] - 1);
  putText(FIELDS.groupName, 'gname', bytesOf(entry.groupName), FIELDS.groupName[1] - 1);

  if (type !== 'file' && size !== 0) throw invalid(entry, `a ${type} has no content`);
  writeOctal(block, FIELDS.mode, (entry.mode ?? DEFAULT_MODES[type] ?? 0o644) & 0o7777);
  putNumber(FIELDS.size, 'size', size);
  putNumber(FIELDS.uid, 'uid', entry.uid);
  putNumber(FIELDS.gid, 'gid', entry.gid);
  putNumber(FIELDS.deviceMajor, 'SCHILY.devmajor', entry.deviceMajor);
  putNumber(FIELDS.deviceMinor, 'SCHILY.devminor', entry.deviceMinor);

  if (!Number.isSafeInteger(Math.trunc(mtimeMs))) throw invalid(entry, `its time is ${mtimeMs}`);
  const seconds = Math.floor(mtimeMs / 1000);
  writeOctal(block, FIELDS.mtime, fitsOctal(seconds, FIELDS.mtime) ? seconds : 0);
  if (!fitsOctal(mtimeMs / 1000, FIELDS.mtime)) pax.set('mtime', toUtf8(formatPaxTime(mtimeMs)));

  block[FIELDS.typeFlag[0]] = flag.charCodeAt(0);
  block.set(USTAR_MAGIC, FIELDS.magic[0]);
  block.set(USTAR_VERSION, FIELDS.version[0]);
  writeChecksum(block);
  return block;
}

function nameOf(entry: NewTarEntry): Uint8Array {
  const { type = 'file' } = entry;
  const name = bytesOf(entry.name);
  const slashed = name.at(-1) === SLASH;
  checkPath(entry, name, 'name');
  if (slashed && type !== 'directory') throw invalid(entry, `a ${type}'s name cannot end with "/"`);
  // The slash is only a custom, so it gives way to the limit.
  const addSlash = type === 'directory' && !slashed && name.length < MAX_PATH_BYTES;
  return addSlash ? concatBytes([name, Uint8Array.of(SLASH)]) : name;
}

function linkNameOf(entry: NewTarEntry): Uint8Array {
  if (entry.type !== 'symlink' && entry.type !== 'hardlink') return NO_BYTES;
  const linkName = bytesOf(entry.linkName);
  checkPath(entry, linkName, 'link');
  return linkName;
}

function checkPath(entry: NewTarEntry, path: Uint8Array, what: string): void {
  if (path.length === 0 || path.includes(0))
    throw invalid(entry, `its ${what} is empty or has a NUL`);
  if (path.length > MAX_PATH_BYTES) {
    throw invalid(entry, `its ${what} is over the limit of ${MAX_PATH_BYTES} bytes`, 'ELIMIT');
  }
}

/** Where to cut a long name, at a slash, so that both parts fit ustar; 0 if there is no such place. */
function prefixLengthOf(name: Uint8Array): number {
  if (name.length <= FIELDS.name[1]) return 0;
  const slash = name.indexOf(SLASH, Math.max(1, name.length - FIELDS.name[1] - 1));
  return slash > 0 && slash <= FIELDS.prefix[1] && slash < name.length - 1 ? slash : 0;
}

function bytesOf(text: Uint8Array | string = NO_BYTES): Uint8Array {
  return typeof text === 'string' ? toUtf8(text) : text;
}

function invalid(entry: NewTarEntry, why: string, code: 'EINVAL' | 'ELIMIT' = 'EINVAL'): Error {
  const name = JSON.stringify(fromUtf8(bytesOf(entry.name).subarray(0, 200)));
  return new OffshootError(code, `${name} cannot go in a tar: ${why}.`);
}

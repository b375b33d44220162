import { concatBytes, equalBytes, fromUtf8, NO_BYTES } from '../base/bytes.ts';
import type { StoredTarEntry, TarEntryType } from './entry.ts';
import {
  BLOCK_BYTES,
  FIELDS,
  readNumber,
  readText,
  SLASH,
  TYPE_FLAGS,
  USTAR_MAGIC,
  type Field,
} from './header-block.ts';
import { FIELD_KEYS, parsePaxInteger, parsePaxTime, type PaxRecords } from './pax.ts';

/** GNU's incremental dumps store a directory with a listing as its content. */
const GNU_DIRECTORY_FLAG = 'D';
const NO_ATTRIBUTES: PaxRecords = /* @__PURE__ */ new Map();
const TYPES = /* @__PURE__ */ new Map(
  /* @__PURE__ */ Object.entries(TYPE_FLAGS).map(([type, flag]) => [flag, type as TarEntryType]),
);

export function typeFlagOf(block: Uint8Array): string {
  return String.fromCharCode(block[FIELDS.typeFlag[0]] as number);
}

/** The bytes that follow this header, before padding. NaN or negative if its size is invalid. */
export function storedSizeOf(block: Uint8Array, pax: PaxRecords): number {
  // Links, directories and devices may state a size, but nothing follows them.
  if ((TYPES.get(typeFlagOf(block)) ?? 'file') !== 'file') return 0;
  return numberOf(block, FIELDS.size, pax.get('size'));
}

/** The member that a header describes, with `pax` overriding it. An invalid number comes out as NaN. */
export function decodeHeader(
  block: Uint8Array,
  pax: PaxRecords,
  headerAt: number,
  blockAt: number,
): StoredTarEntry {
  const name = given(pax.get('path')) ?? nameOf(block);
  const type = typeOf(typeFlagOf(block), name);
  const isLink = type === 'symlink' || type === 'hardlink';
  const isDevice = type === 'character-device' || type === 'block-device';
  const mtime = given(pax.get('mtime'));
  return {
    name,
    path: fromUtf8(name),
    type,
    size: type === 'file' ? storedSizeOf(block, pax) : 0,
    mode: readNumber(block, FIELDS.mode) % 0o10000,
    uid: numberOf(block, FIELDS.uid, pax.get('uid')),
    gid: numberOf(block, FIELDS.gid, pax.get('gid')),
    userName: ownerOf(block, FIELDS.userName, pax.get('uname')),
    groupName: ownerOf(block, FIELDS.groupName, pax.get('gname')),
    mtimeMs: mtime ? parsePaxTime(mtime) : readNumber(block, FIELDS.mtime) * 1000,
    linkName: isLink ? (given(pax.get('linkpath')) ?? readText(block, FIELDS.linkName)) : NO_BYTES,
    deviceMajor: isDevice ? numberOf(block, FIELDS.deviceMajor, pax.get('SCHILY.devmajor')) : 0,
    deviceMinor: isDevice ? numberOf(block, FIELDS.deviceMinor, pax.get('SCHILY.devminor')) : 0,
    attributes:
      pax.size === 0
        ? NO_ATTRIBUTES
        : new Map([...pax].filter(([key]) => !FIELD_KEYS.includes(key))),
    headerAt,
    contentAt: blockAt + BLOCK_BYTES,
  };
}

/** An empty record withdraws a global one, so that the header's own field holds again. */
function given(value: Uint8Array | undefined): Uint8Array | undefined {
  return value?.length ? value : undefined;
}

function numberOf(block: Uint8Array, field: Field, override: Uint8Array | undefined): number {
  return override?.length ? parsePaxInteger(override) : readNumber(block, field);
}

function ownerOf(block: Uint8Array, field: Field, override: Uint8Array | undefined): string {
  if (override?.length) return fromUtf8(override);
  return block[field[0]] === 0 ? '' : fromUtf8(readText(block, field));
}

function nameOf(block: Uint8Array): Uint8Array {
  const name = readText(block, FIELDS.name);
  if (block[FIELDS.prefix[0]] === 0) return name;
  if (!equalBytes(readText(block, FIELDS.magic), USTAR_MAGIC)) return name;
  return concatBytes([readText(block, FIELDS.prefix), Uint8Array.of(SLASH), name]);
}

/** POSIX has an unknown flag read as a file. Tars older than ustar mark directories by a slash. */
function typeOf(flag: string, name: Uint8Array): TarEntryType {
  const type = TYPES.get(flag) ?? 'file';
  const isDirectory = flag === GNU_DIRECTORY_FLAG || (type === 'file' && name.at(-1) === SLASH);
  return isDirectory ? 'directory' : type;
}

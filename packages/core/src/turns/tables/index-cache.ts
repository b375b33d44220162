// The tables' memory as one file, so that opening a large store need not read all of its records.
import { equalBytes, toUtf8 } from '../../base/bytes.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { checksummed, fixedBytes, u32 } from '../../codec/layout.ts';
import { readRange, type Device } from '../../device/device.ts';
import { INDEX_CACHE_FILE, TABLE_NAMES } from '../file-names.ts';
import { Signature, SIGNATURE_BYTES } from '../storage/signature.ts';
import type { StagedFile, TableFiles } from '../storage/staged-file.ts';
import type { Column } from './column.ts';
import { parseSummary, type Summary } from './index-summary.ts';
import { Tables, type LoadedSizes } from './tables.ts';
import { logOffsetOf } from './turn-log.ts';

const signature = new Signature(INDEX_CACHE_FILE, 'OFSHINDX');
const TAIL_BYTES = 256;

/** Followed by `length` bytes of `Summary` as JSON, and then the columns. */
const header = checksummed({ signature: fixedBytes(SIGNATURE_BYTES), length: u32, crc: u32 });

function columnsOf({ blobs, tree, log, roots }: Tables): Column[] {
  return [...blobs.index.columns, ...tree.columns, ...log.meta.columns, ...roots.columns];
}

function tailCrcOf(file: StagedFile, size: number, codecs: Codecs): number {
  const length = Math.min(size, TAIL_BYTES);
  return codecs.crc32(readRange(file, size - length, length));
}

/** Needs no flush: a torn cache fails its checksums, and is then ignored. */
export function writeIndexCache(device: Device, tables: Tables, codecs: Codecs): void {
  const columns = columnsOf(tables);
  const all = (): boolean => true;
  const summary: Summary = {
    files: TABLE_NAMES.map((name) => tables.files[name]).map((file) => ({
      size: file.size,
      tailCrc: tailCrcOf(file, file.size, codecs),
    })),
    columns: columns.map((column) => ({
      length: column.length,
      crc: codecs.crc32(column.bytes()),
    })),
    pack: tables.blobs.totals,
    payloadBytes: tables.log.payloadBytes,
    types: tables.log.meta.types,
    heads: tables.contexts.records(),
    notes: [...tables.notes.current(all, all), { kind: 'ids', ...tables.highestIds }],
  };
  const json = toUtf8(JSON.stringify(summary));
  const start = header.encode({
    signature: signature.bytes,
    length: json.length,
    crc: codecs.crc32(json),
  });
  let at = 0;
  for (const part of [start, json, ...columns.map((column) => column.bytes())]) {
    device.write(part, at);
    at += part.length;
  }
  device.truncate(at);
}

/** The tables as they were when the cache was written, unless it is damaged or out of date. */
export function readIndexCache(
  device: Device,
  files: TableFiles,
  codecs: Codecs,
): { tables: Tables; loaded: LoadedSizes } | undefined {
  const start = readRange(device, 0, header.size);
  if (!header.isIntact(start, 0)) return undefined;
  const { signature: found, length, crc } = header.read(start, 0);
  const json = readRange(device, header.size, length);
  if (!equalBytes(found, signature.bytes) || codecs.crc32(json) !== crc) return undefined;
  const summary = parseSummary(json);
  if (!summary) return undefined;

  const loaded: LoadedSizes = {};
  for (const [index, name] of TABLE_NAMES.entries()) {
    const { size = Infinity, tailCrc } = summary.files[index] ?? {};
    if (size > files[name].size || tailCrcOf(files[name], size, codecs) !== tailCrc)
      return undefined;
    loaded[name] = size;
  }
  const tables = new Tables(files, codecs);
  let at = header.size + length;
  for (const [index, column] of columnsOf(tables).entries()) {
    const saved = summary.columns[index];
    if (!saved || saved.length > device.size) return undefined;
    column.resize(saved.length);
    at += device.read(column.bytes(), at);
    if (codecs.crc32(column.bytes()) !== saved.crc) return undefined;
  }
  // A cache comes along in a folder from anywhere, and its links are followed without a check.
  const { tree, blobs, log } = tables;
  if (loaded.log !== logOffsetOf(tree.count + 1) || !tree.isSound()) return undefined;
  if (!blobs.index.isSound(files.pack.size)) return undefined;
  blobs.totals = summary.pack;
  log.payloadBytes = summary.payloadBytes;
  for (const type of summary.types) log.meta.intern(type);
  for (const head of summary.heads) tables.contexts.apply(head, tree.rowOf(head.headId));
  for (const note of summary.notes) tables.notes.apply(note);
  tables.contexts.highestId = tables.highestIds.context;
  return { tables, loaded };
}

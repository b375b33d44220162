import { MAX_U32 } from '../base/arguments.ts';
import { concatBytes } from '../base/bytes.ts';
import { messageOf, OffshootError } from '../base/errors.ts';
import { isBytes } from '../base/plain-value.ts';
import { decodeCbor, encodeCbor } from '../codec/cbor.ts';
import { crc32 } from '../codec/crc32.ts';
import { u32 } from '../codec/layout.ts';
import { endOf } from '../fs/byte-range.ts';
import type { ByteRange } from '../fs/image.ts';
import {
  checkVersion,
  footer,
  FOOTER_MAGIC,
  header,
  MAX_TRAILER_BYTES,
  VERSION,
} from './layout.ts';

type Fields = Record<string, unknown>;

export interface LayerRecord extends ByteRange {
  digest: string | null;
  /** RFC 3339. */
  createdAt: string;
  /** The specification has one label for the whole image, so this key is an extension. */
  label: string;
  unknown?: Fields;
}

export interface Trailer {
  layers: readonly LayerRecord[];
  lastModified: string;
  label: string | null;
  unknown?: Fields;
}

/** The last key of a temporary trailer, whose value is the CRC-32 of all before it. */
const CHECKSUM_KEY = 'offshoot_crc32';
/** As long as a real one, so that a trailer's length is known before its layer is written. */
export const PLACEHOLDER_DIGEST = /* @__PURE__ */ '0'.repeat(64);

export function timestamp(): string {
  return new Date().toISOString().replace(/\.\d+/, '');
}

export function endOfLayers(layers: readonly ByteRange[]): number {
  return layers.reduce((end, layer) => Math.max(end, endOf(layer)), header.size);
}

/** The encoder writes a larger number as a float, which typed readers refuse. */
function integer(value: number): number | bigint {
  return value > MAX_U32 ? BigInt(value) : value;
}

/** The trailer and its footer, as they stand at `at`. */
export function encodeTrailer(trailer: Trailer, at: number, withChecksum = false): Uint8Array {
  const body = encodeCbor({
    version: VERSION,
    layers: trailer.layers.map((layer, id) => ({
      offset: integer(layer.offset),
      size: integer(layer.size),
      kind: id === 0 ? 'Base' : 'Delta',
      digest: layer.digest,
      created_at: layer.createdAt,
      ...(layer.label !== '' && { label: layer.label }),
      ...layer.unknown,
    })),
    last_modified: trailer.lastModified,
    label: trailer.label,
    ...trailer.unknown,
    ...(withChecksum && { [CHECKSUM_KEY]: new Uint8Array(u32.size) }),
  });
  if (body.length > MAX_TRAILER_BYTES) {
    throw new OffshootError('ELIMIT', 'A TCOW trailer may be 64 MiB at most. Compact the image.');
  }
  const end = footer.encode({ trailerOffset: at, trailerLength: body.length, magic: FOOTER_MAGIC });
  const bytes = concatBytes([body, end]);
  const checksumAt = body.length - u32.size;
  if (withChecksum) u32.write(bytes, checksumAt, crc32(bytes, 0, checksumAt));
  return bytes;
}

/** @throws `EFORMAT` unless the trailer at `at` is whole and its layers lie before it. */
export function decodeTrailer(bytes: Uint8Array, at: number, name: string): Trailer {
  const fault = (finding: string): OffshootError =>
    new OffshootError('EFORMAT', `${name}, byte ${at}: the trailer is invalid: ${finding}`);
  let value: unknown;
  try {
    value = decodeCbor(bytes);
  } catch (error) {
    throw fault(messageOf(error).replace(/^./, (letter) => letter.toLowerCase()));
  }
  if (!isFields(value)) throw fault('it is not a CBOR map with text keys.');
  const { version, layers, last_modified, label, [CHECKSUM_KEY]: checksum, ...unknown } = value;
  const checksumAt = bytes.length - u32.size;
  if (isBytes(checksum) && u32.read(bytes, checksumAt) !== crc32(bytes, 0, checksumAt)) {
    throw fault('its checksum does not match.');
  }
  if (Number.isNaN(wholeOf(version))) throw fault('it states no version.');
  checkVersion(name, 'trailer', wholeOf(version));
  if (!Array.isArray(layers)) throw fault('it has no list of layers.');
  const records = layers.map((layer: unknown, id) => {
    const record = isFields(layer) ? decodeRecord(layer) : undefined;
    if (!record) throw fault(`layer ${id} has no valid offset, size or digest.`);
    if (record.offset >= header.size && endOf(record) <= at) return record;
    const place = `layer ${id} (offset ${record.offset}, size ${record.size})`;
    throw fault(`${place} runs past the bounds of the layers, bytes ${header.size} to ${at}.`);
  });
  let end = 0;
  for (const record of records.toSorted((a, b) => a.offset - b.offset || a.size - b.size)) {
    if (record.offset < end) throw fault(`layer ${records.indexOf(record)} overlaps another.`);
    end = endOf(record);
  }
  const lastModified = textOf(last_modified) ?? '';
  return { layers: records, lastModified, label: textOf(label) ?? null, unknown };
}

function decodeRecord(fields: Fields): LayerRecord | undefined {
  const { offset, size, kind, digest = null, created_at, label, ...unknown } = fields;
  const range = { offset: wholeOf(offset), size: wholeOf(size) };
  if (Number.isNaN(endOf(range)) || (digest !== null && typeof digest !== 'string')) return;
  const createdAt = textOf(created_at) ?? '';
  if (label !== undefined && typeof label !== 'string') unknown.label = label;
  return { ...range, digest, createdAt, label: textOf(label) ?? '', unknown };
}

function isFields(value: unknown): value is Fields {
  return value != null && Object.getPrototypeOf(value) === Object.prototype;
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

function wholeOf(value: unknown): number {
  const number = typeof value === 'bigint' ? Number(value) : value;
  return typeof number === 'number' && Number.isInteger(number) && number >= 0 ? number : NaN;
}

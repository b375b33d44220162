import { formatBytes, hexDump } from '../ui/format.ts';
import type { Field } from './field.ts';
import type { ImagePart, Part } from './message.ts';

/** By their first bytes, in hex. SVG is not here: it is markup. */
const RASTER_SIGNATURES = {
  'image/png': /^89504e470d0a1a0a/,
  'image/jpeg': /^ffd8ff/,
  'image/gif': /^474946383[79]61/,
  'image/webp': /^52494646.{8}57454250/,
  'image/avif': /^.{8}6674797061766966/,
  'image/bmp': /^424d.{8}00000000/,
};
const SIGNATURE_BYTES = 12;
const DUMPED_BYTES = 256;
const MAX_ADDRESS_LENGTH = 300;

function rasterType(start: Iterable<number>): string | undefined {
  const hex = Array.from(start, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return Object.entries(RASTER_SIGNATURES).find(([, signature]) => signature.test(hex))?.[0];
}

/** The picture in bytes, base64 or a base64 data URL, if it is a raster image. */
export function rasterImage(source: unknown): ImagePart | undefined {
  if (source instanceof Uint8Array) {
    const mediaType = rasterType(source.subarray(0, SIGNATURE_BYTES));
    return mediaType ? { kind: 'image', mediaType, data: source } : undefined;
  }
  if (typeof source !== 'string') return undefined;
  const data = source.replace(/^data:[^,]{0,100};base64,/i, '');
  const start = /^[A-Za-z\d+/]{16}/.exec(data)?.[0];
  const mediaType = start && rasterType(Array.from(atob(start), (char) => char.charCodeAt(0)));
  return mediaType ? { kind: 'image', mediaType, data } : undefined;
}

/** An image if `source` holds one; otherwise a line that says what is there. */
export function mediaPart(source: Field, label: string): Part {
  const { value, text = '' } = source;
  const image = rasterImage(value);
  if (image) return image;
  if (value instanceof Uint8Array) {
    return { kind: 'attachment', label, detail: formatBytes(value.length) };
  }
  const isAddress = /^(?!data:)[\w+.-]{1,32}:/i.test(text);
  if (isAddress || text.length < 64) {
    return { kind: 'attachment', label, detail: text.slice(0, MAX_ADDRESS_LENGTH) };
  }
  return { kind: 'attachment', label, detail: `${formatBytes(text.length)} inline` };
}

/** Raw bytes as an image, as text if they are UTF-8, or else as the start of a hex dump. */
export function bytesParts(bytes: Uint8Array): Part[] {
  const image = rasterImage(bytes);
  if (image) return [image];
  const text = utf8Text(bytes);
  if (text !== undefined) return [{ kind: 'code', text }];
  return [
    { kind: 'attachment', label: 'Binary data', detail: formatBytes(bytes.length) },
    { kind: 'code', text: hexDump(bytes.subarray(0, DUMPED_BYTES)), language: 'hexdump' },
  ];
}

export function utf8Text(bytes: Uint8Array): string | undefined {
  try {
    const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

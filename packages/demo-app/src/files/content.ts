import type { Files, Stats } from 'offshoot';
import { rasterImage } from '../messages/media.ts';

/** More than this is read only by range, for the hex view and for a download. */
export const MAX_TEXT_BYTES = 4_000_000;
const MAX_IMAGE_BYTES = 32_000_000;
const SNIFFED_BYTES = 8192;

/** An entry, with as much of its content as can be shown. */
export interface Content {
  stat: Stats;
  /** A symlink's target. */
  target?: string;
  text?: string;
  /** The text is UTF-8 and all there, so that saving it unchanged gives the same bytes. */
  isExact?: boolean;
  image?: { mediaType: string; bytes: Uint8Array };
}

export async function readContent(files: Files, path: string): Promise<Content> {
  const stat = await files.lstat(path);
  if (stat.type === 'symlink') return { stat, target: await files.readlink(path) };
  if (stat.type !== 'file') return { stat };
  const start = await files.readRange(path, 0, SNIFFED_BYTES);
  const upTo = (size: number): Promise<Uint8Array> | Uint8Array =>
    stat.size <= start.length ? start : files.readRange(path, 0, Math.min(size, stat.size));

  const mediaType = rasterImage(start)?.mediaType;
  if (mediaType && stat.size <= MAX_IMAGE_BYTES)
    return { stat, image: { mediaType, bytes: await upTo(stat.size) } };
  if (decodeText(start, stat.size) === undefined) return { stat };
  const bytes = await upTo(MAX_TEXT_BYTES);
  const isExact = bytes.length === stat.size && encodingOf(bytes) === 'utf-8';
  return { stat, text: decodeText(bytes, stat.size), isExact };
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}

/** The start of a longer file may end inside a character. */
function decodeText(bytes: Uint8Array, fileSize: number): string | undefined {
  try {
    const decoder = new TextDecoder(encodingOf(bytes), { fatal: true, ignoreBOM: true });
    const text = decoder.decode(bytes, { stream: bytes.length < fileSize });
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

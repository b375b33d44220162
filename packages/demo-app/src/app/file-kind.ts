/** What a file is for. `image` also takes any other binary file, so that the library says what is wrong with it. */
export type FileKind = 'workspace' | 'image' | 'wal' | 'conversation' | 'other';

const TAR_BLOCK = 512;
/** A store has a small, fixed number of files. */
const MAX_TAR_HEADERS = 64;
const IMAGE_MAGIC = /^(?:TCOW|TrivialFS=|SQLite format 3\0)/;
export const TURN_LOG = /(?:^|\/)turns\/turns\.log$/;

/** One character for each byte. */
async function bytesAt(file: Blob, at: number): Promise<string> {
  return String.fromCharCode(...new Uint8Array(await file.slice(at, at + TAR_BLOCK).arrayBuffer()));
}

/** The magic number is followed by a zero byte, which the same word in a text file is not. */
const isTarHeader = (block: string): boolean => /^ustar(?:\0| {2}\0)/.test(block.slice(257));

/** Goes by content. Only an empty `-wal` file, which has none, is told by its name. */
export async function kindOf(file: File): Promise<FileKind> {
  const start = await bytesAt(file, 0);
  if (IMAGE_MAGIC.test(start)) return 'image';
  if (isTarHeader(start)) return (await holdsStore(file)) ? 'workspace' : 'image';
  if (
    start === ''
      ? file.name.endsWith('-wal')
      : ['7\x7f\x06\x82', '7\x7f\x06\x83'].includes(start.slice(0, 4))
  )
    return 'wal';
  const text = start.replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
  const isUtf16 =
    /^(?:(?:[^\0]\0){2}|(?:\0[^\0]){2})/.test(text) && !text.slice(0, 16).includes('\0\0\0');
  if (start.startsWith('PK\x03\x04') || /^\s*[[{]/.test(isUtf16 ? text.replaceAll('\0', '') : text))
    return 'conversation';
  return start.includes('\0') && !isUtf16 ? 'image' : 'other';
}

async function holdsStore(tar: Blob): Promise<boolean> {
  for (let seen = 0, at = 0; seen < MAX_TAR_HEADERS; seen++) {
    const header = await bytesAt(tar, at);
    if (!isTarHeader(header)) break;
    if (TURN_LOG.test(header.slice(0, 100).replace(/\0.*/s, ''))) return true;
    const size = parseInt(header.slice(124, 136), 8) || 0;
    at += TAR_BLOCK * (1 + Math.ceil(size / TAR_BLOCK));
  }
  return false;
}

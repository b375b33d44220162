// What reader and writer share of sqlite.org/fileformat.html. Its integers are big-endian.

export const MAGIC = 'SQLite format 3\0';

/** Where each field of the file's header is. */
export const HEADER = {
  pageSize: 16,
  versions: 18,
  reservedBytes: 20,
  changeCounter: 24,
  pageCount: 28,
  schemaCookie: 40,
  schemaFormat: 44,
  textEncoding: 56,
  validFor: 92,
  bytes: 100,
} as const;

/** Where each field of a b-tree page's header is. */
export const PAGE = {
  cellCount: 3,
  contentStart: 5,
  rightChild: 8,
  leafBytes: 8,
  interiorBytes: 12,
} as const;

export const PageType = {
  indexInterior: 2,
  tableInterior: 5,
  indexLeaf: 10,
  tableLeaf: 13,
} as const;

export const UTF8 = 1;
export const PAGE_NUMBER_BYTES = 4;

/** Text stays bytes, since a file's name need not be UTF-8. A number is a float. */
export type Value = null | bigint | number | { text: Uint8Array } | Uint8Array;

/** How much of a payload stays in its cell. The rest goes to a chain of overflow pages. */
export function localBytes(size: number, usableBytes: number, isTable: boolean): number {
  const most = isTable ? usableBytes - 35 : Math.floor(((usableBytes - 12) * 64) / 255) - 23;
  if (size <= most) return size;
  const least = Math.floor(((usableBytes - 12) * 32) / 255) - 23;
  const fitting = least + ((size - least) % (usableBytes - PAGE_NUMBER_BYTES));
  return fitting <= most ? fitting : least;
}

export function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

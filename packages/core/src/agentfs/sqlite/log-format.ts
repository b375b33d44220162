// The layout is that of sqlite.org/fileformat.html#walformat. Its integers are big-endian.
export const MAGIC = 0x377f0682;
export const VERSION = 3_007_000;
export const HEADER = { version: 4, pageSize: 8, salt: 16, checksum: 24, bytes: 32 };
export const FRAME = { pagesAfterCommit: 4, salt: 8, checksum: 16, bytes: 24 };

export type Sum = [number, number];

export function addUp([a, b]: Sum, view: DataView, from: number, to: number, little: boolean): Sum {
  for (let at = from; at < to; at += 8) {
    a = (a + view.getInt32(at, little) + b) | 0;
    b = (b + view.getInt32(at + 4, little) + a) | 0;
  }
  return [a, b];
}

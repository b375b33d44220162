// The numbers of RFC 8949 that the reader and the writer share.

export const Major = {
  unsigned: 0,
  negative: 1,
  bytes: 2,
  text: 3,
  array: 4,
  map: 5,
  tag: 6,
} as const;

/** Below this, an item's first byte holds its argument. From it on, 1, 2, 4 or 8 bytes follow. */
export const ONE_BYTE_ARGUMENT = 24;
export const SET_TAG = 258;

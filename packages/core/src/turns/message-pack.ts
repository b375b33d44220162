import { decode } from '@msgpack/msgpack';
import { OffshootError } from '../base/errors.ts';
import { MAX_VALUE_DEPTH } from '../base/limits.ts';
import { nestedTooDeeply } from '../base/plain-value.ts';

const First = {
  map: 0x80,
  array: 0x90,
  text: 0xa0,
  sized: 0xc0,
  array16: 0xdc,
  map16: 0xde,
  negative: 0xe0,
} as const;

/** By an item's first byte, from 0xc0 on: the size of its length field, and of its fixed part. */
const LENGTH_BYTES = '00001241240000000000000001242424';
const FIXED_BYTES = [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17];

/**
 * The library allocates each array by its stated count, and nests without a bound. So first this
 * checks that every stated item is there.
 */
export function decodeMessagePack(bytes: Uint8Array): unknown {
  const outer: number[] = [];
  for (let at = 0, left = 1; left > 0 || outer.length > 0;) {
    if (left-- === 0) {
      left = outer.pop() as number;
      continue;
    }
    const first = bytes[at++];
    if (first === undefined) throw new OffshootError('EFORMAT', 'The MessagePack ends too soon.');
    if (first < First.map || first >= First.negative) continue;
    let length = first < First.text ? first & 15 : first < First.sized ? first & 31 : 0;
    if (first >= First.sized) {
      for (const end = at + Number(LENGTH_BYTES[first - First.sized]); at < end; at++) {
        length = length * 256 + (bytes[at] ?? 0);
      }
      at += FIXED_BYTES[first - First.sized] ?? 0;
    }
    if (first >= First.text && first < First.array16) at += length;
    else if (outer.push(left) > MAX_VALUE_DEPTH) throw nestedTooDeeply();
    else left = first < First.array || first >= First.map16 ? 2 * length : length;
  }
  return decode(bytes);
}

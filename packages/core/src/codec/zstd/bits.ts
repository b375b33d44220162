import { OffshootError } from '../../base/errors.ts';

export function notZstd(why: string): OffshootError {
  return new OffshootError('ECORRUPT', `The zstd data is invalid: ${why}.`);
}

export function highestBit(value: number): number {
  return 31 - Math.clz32(value);
}

/** Up to 25 bits from bit `at` on. Those outside of `bytes` are zeros. */
export function bitsAt(bytes: Uint8Array, at: number, count: number): number {
  const first = at >> 3;
  const word =
    (bytes[first] as number) |
    ((bytes[first + 1] as number) << 8) |
    ((bytes[first + 2] as number) << 16) |
    ((bytes[first + 3] as number) << 24);
  return (word >>> (at & 7)) & ((1 << count) - 1);
}

/** A stream is read from its end, where the highest set bit marks its start. */
export function lengthInBits(stream: Uint8Array): number {
  const last = stream.at(-1);
  if (!last) throw notZstd('a bit stream has no start');
  return (stream.length - 1) * 8 + highestBit(last);
}

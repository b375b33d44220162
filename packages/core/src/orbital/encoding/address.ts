import { toHex, writeHex } from '../../base/bytes.ts';
import type { Codecs } from '../../codec/codecs.ts';
import type { Field } from '../../codec/layout.ts';

/** A hash as 64 lower-case hex digits, which compares with `===` and serves as a key. */
export type Address = string;

export const ADDRESS_BYTES = 32;
export const NO_ADDRESS: Address = /* @__PURE__ */ '0'.repeat(2 * ADDRESS_BYTES);

export const hash256: Field<Address> = {
  size: ADDRESS_BYTES,
  read: (bytes, at) => toHex(bytes, at, at + ADDRESS_BYTES),
  write: (bytes, at, hex) => writeHex(hex, bytes, at),
};

/** The plain BLAKE3, with no kind mixed in. */
export function hashOf(codecs: Codecs, bytes: Uint8Array): Address {
  return hash256.read(codecs.blake3(bytes), 0);
}

import type { Codecs } from '../../codec/codecs.ts';
import type { Field } from '../../codec/layout.ts';

/** A hash as 64 lower-case hex digits, which compares with `===` and serves as a key. */
export type Address = string;

export const ADDRESS_BYTES = 32;
export const NO_ADDRESS: Address = /* @__PURE__ */ '0'.repeat(2 * ADDRESS_BYTES);

const codes: number[] = /* @__PURE__ */ new Array<number>(2 * ADDRESS_BYTES).fill(0);

const codeOf = (digit: number): number => digit + (digit < 10 ? 48 : 87);
const digitOf = (code: number): number => code - (code < 97 ? 48 : 87);

/** Every lookup passes through here, and the general hex functions are several times slower. */
export const hash256: Field<Address> = {
  size: ADDRESS_BYTES,
  read(bytes, at) {
    for (let index = 0; index < ADDRESS_BYTES; index++) {
      const byte = bytes[at + index] as number;
      codes[2 * index] = codeOf(byte >> 4);
      codes[2 * index + 1] = codeOf(byte & 15);
    }
    return String.fromCharCode.apply(null, codes);
  },
  write(bytes, at, hex) {
    for (let index = 0; index < ADDRESS_BYTES; index++) {
      bytes[at + index] =
        (digitOf(hex.charCodeAt(2 * index)) << 4) | digitOf(hex.charCodeAt(2 * index + 1));
    }
  },
};

/** The plain BLAKE3, with no kind mixed in. */
export function hashOf(codecs: Codecs, bytes: Uint8Array): Address {
  return hash256.read(codecs.blake3(bytes), 0);
}

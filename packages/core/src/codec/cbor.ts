import { Decoder, Encoder, type Options } from 'cbor-x/index-no-eval';
import { copyValue } from '../base/plain-value.ts';
import { readCbor } from './cbor-reader.ts';
import { CborWriter } from './cbor-writer.ts';

// The defaults would write private extensions that other CBOR readers do not know.
const PLAIN: Options = {
  useRecords: false,
  tagUint8Array: false,
  variableMapSize: true,
  mapsAsObjects: false,
};
const encoder = /* @__PURE__ */ new Encoder(PLAIN);
const decoder = /* @__PURE__ */ new Decoder(PLAIN);
const writer = /* @__PURE__ */ new CborWriter((value) => encoder.encode(value));

/** Two keys that differ in a lone surrogate alone must not both be written. */
function wellFormed(key: string): string {
  return key.toWellFormed();
}

/** The result is valid until the next call. */
export function encodeCbor(value: unknown, sortKeys = false): Uint8Array {
  return writer.encode(copyValue(value, { shareBytes: true, sortKeys, mapKey: wellFormed }));
}

function decodeScalar(item: Uint8Array): unknown {
  return copyValue(decoder.decode(item), { trusted: true });
}

/** The result shares no memory with `bytes`. */
export function decodeCbor(bytes: Uint8Array): unknown {
  return readCbor(bytes, decodeScalar);
}

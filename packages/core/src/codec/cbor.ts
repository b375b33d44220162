import { Decoder, Encoder, type Options } from 'cbor-x/index-no-eval';
import { copyValue } from '../base/plain-value.ts';
import { readCbor } from './cbor-reader.ts';

/** From this length on, cbor-x hands a string to the platform, which replaces lone surrogates. */
const NATIVE_STRING_LENGTH = 64;

// The defaults would write private extensions that other CBOR readers do not know.
const PLAIN: Options = {
  useRecords: false,
  tagUint8Array: false,
  variableMapSize: true,
  mapsAsObjects: false,
};
const encoder = /* @__PURE__ */ new Encoder(PLAIN);
const decoder = /* @__PURE__ */ new Decoder(PLAIN);

function wellFormed(text: string): string {
  return text.length < NATIVE_STRING_LENGTH ? text.toWellFormed() : text;
}

/** The result may share memory with earlier and later results, so it must not be changed. */
export function encodeCbor(value: unknown, sortKeys = false): Uint8Array {
  const plain = copyValue(value, { shareBytes: true, sortKeys, mapString: wellFormed });
  return encoder.encode(plain);
}

function decodeScalar(item: Uint8Array): unknown {
  return copyValue(decoder.decode(item), { trusted: true });
}

/** The result shares no memory with `bytes`. */
export function decodeCbor(bytes: Uint8Array): unknown {
  return readCbor(bytes, decodeScalar);
}

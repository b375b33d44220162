import { invalid, MAX_U32, wholeNumber } from '../base/arguments.ts';
import { fromUtf8 } from '../base/bytes.ts';
import { MAX_PAYLOAD_BYTES } from '../base/limits.ts';
import { copyValue, isBytes, payloadTooLarge } from '../base/plain-value.ts';
import type { Codecs } from '../codec/codecs.ts';
import { decodeMessagePack } from './message-pack.ts';
import type { EncodeOptions } from './types.ts';

export const Codec = { bytes: 0, messagePack: 1, cbor: 2, json: 3 } as const;

export interface Payload {
  /** Valid until the next value is encoded. */
  bytes: Uint8Array;
  codec: number;
  hash: Uint8Array;
  isValue: boolean;
}

export function encodePayload(value: unknown, options: EncodeOptions, codecs: Codecs): Payload {
  const isValue = !isBytes(value);
  if (isValue && options.codec !== undefined) {
    throw invalid('A value with a `codec`', 'a Uint8Array', value);
  }
  const codec = isValue
    ? Codec.cbor
    : wholeNumber('`codec`', options.codec ?? Codec.bytes, MAX_U32);
  const bytes = isBytes(value) ? value : codecs.encodeCbor(value, options.sortKeys);
  if (bytes.length > MAX_PAYLOAD_BYTES) throw payloadTooLarge();
  return { bytes, codec, hash: codecs.blake3(bytes), isValue };
}

/**
 * Payloads are opaque to the store, so one that does not decode is no damage: it stays bytes.
 * The result shares no memory with `bytes`.
 */
export function decodePayload(bytes: Uint8Array, codec: number, codecs: Codecs): unknown {
  try {
    switch (codec) {
      case Codec.cbor:
        return codecs.decodeCbor(bytes);
      case Codec.messagePack:
        return copyValue(decodeMessagePack(bytes));
      case Codec.json:
        return copyValue(JSON.parse(fromUtf8(bytes)));
      default:
        return bytes.slice();
    }
  } catch {
    return bytes.slice();
  }
}

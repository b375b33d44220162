import { invalid } from '../base/arguments.ts';
import { fromHex, fromUtf8, toHex, toUtf8 } from '../base/bytes.ts';

interface TextCodec {
  encode(text: string): Uint8Array;
  decode(bytes: Uint8Array): string;
}

/** Well below the number of arguments that a call may have. */
const UNITS_PER_CALL = 8192;

// TextDecoder's "latin1" is Windows-1252, and its UTF-16 replaces lone surrogates.
function fromUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < units.length; at += UNITS_PER_CALL) {
    const piece = units.subarray(at, at + UNITS_PER_CALL);
    text += String.fromCharCode.apply(null, piece as unknown as number[]);
  }
  return text;
}

function toUnits<Units extends Uint8Array | Uint16Array>(text: string, units: Units): Units {
  for (let at = 0; at < text.length; at++) units[at] = text.charCodeAt(at);
  return units;
}

const toLatin1 = (text: string): Uint8Array => toUnits(text, new Uint8Array(text.length));

/** As lenient as Node: either alphabet, any other character passed over, and an end at `=`. */
function fromBase64(text: string): Uint8Array {
  const digits = (text.split('=', 1)[0] as string)
    .replace(/[^\w+/-]/g, '')
    .replaceAll('-', '+')
    .replaceAll('_', '/');
  return toLatin1(atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits));
}

const toBase64 = (bytes: Uint8Array): string => btoa(fromUnits(bytes));

const CODECS: Record<string, TextCodec> = {
  utf8: { encode: toUtf8, decode: fromUtf8 },
  utf16le: {
    encode: (text) => new Uint8Array(toUnits(text, new Uint16Array(text.length)).buffer),
    decode: (bytes) =>
      fromUnits(new Uint16Array(new Uint8Array(bytes).buffer, 0, bytes.length >>> 1)),
  },
  latin1: { encode: toLatin1, decode: fromUnits },
  ascii: { encode: toLatin1, decode: (bytes) => fromUnits(bytes.map((byte) => byte & 0x7f)) },
  base64: { encode: fromBase64, decode: toBase64 },
  base64url: {
    encode: fromBase64,
    decode: (bytes) =>
      toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', ''),
  },
  hex: {
    encode(text) {
      const end = text.search(/[^0-9a-f]|$/i);
      return fromHex(text.slice(0, end - (end % 2)));
    },
    decode: toHex,
  },
};

/** Converts as Node's `Buffer` does. */
export function textCodec(encoding: unknown): TextCodec {
  const name = String(encoding)
    .toLowerCase()
    .replace(/^(utf|ucs)-/, '$1')
    .replace('ucs2', 'utf16le')
    .replace('binary', 'latin1');
  if (Object.hasOwn(CODECS, name)) return CODECS[name] as TextCodec;
  throw invalid('`encoding`', `one of ${Object.keys(CODECS).join(', ')}`, encoding);
}

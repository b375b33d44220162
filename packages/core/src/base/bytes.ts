const encoder = /* @__PURE__ */ new TextEncoder();
// A leading U+FEFF is part of the text, not a mark to strip.
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

/** Up to here, a loop beats a call to the platform's text codecs. */
const SHORT_TEXT_LENGTH = 64;

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** A hash at a time. */
const HEX_PIECE_BYTES = 32;
const hexCodes: number[] = [];

const codeOf = (digit: number): number => digit + (digit < 10 ? 48 : 87);
const digitOf = (code: number): number => (code & 15) + (code > 64 ? 9 : 0);

/** Adding pair to pair would give a chain of strings, which costs more to compare or send. */
export function toHex(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let hex = '';
  for (let at = start; at < end;) {
    let count = 0;
    for (const stop = Math.min(end, at + HEX_PIECE_BYTES); at < stop; at++) {
      hexCodes[count++] = codeOf((bytes[at] as number) >> 4);
      hexCodes[count++] = codeOf((bytes[at] as number) & 15);
    }
    hexCodes.length = count;
    hex += String.fromCharCode.apply(null, hexCodes);
  }
  return hex;
}

/** The caller has checked the digits. */
export function writeHex(hex: string, into: Uint8Array, at: number): void {
  for (let index = 0, to = at; index < hex.length; index += 2) {
    into[to++] = (digitOf(hex.charCodeAt(index)) << 4) | digitOf(hex.charCodeAt(index + 1));
  }
}

export function fromHex(hex: string): Uint8Array {
  const bytes = new Uint8Array(hex.length / 2);
  writeHex(hex, bytes, 0);
  return bytes;
}

export function toUtf8(text: string): Uint8Array {
  if (text.length > SHORT_TEXT_LENGTH) return encoder.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x80) return encoder.encode(text);
    bytes[at] = unit;
  }
  return bytes;
}

/** The text, if it is short and all ASCII. */
export function fromShortAscii(bytes: Uint8Array): string | undefined {
  if (bytes.length > SHORT_TEXT_LENGTH) return undefined;
  for (let at = 0; at < bytes.length; at++) if ((bytes[at] as number) >= 0x80) return undefined;
  return String.fromCharCode.apply(null, bytes as unknown as number[]);
}

export function fromUtf8(bytes: Uint8Array): string {
  return fromShortAscii(bytes) ?? decoder.decode(bytes);
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

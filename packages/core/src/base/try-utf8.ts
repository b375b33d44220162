import { fromShortAscii } from './bytes.ts';

const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** The text with any leading U+FEFF, or undefined if the bytes are not UTF-8. */
export function tryUtf8(bytes: Uint8Array): string | undefined {
  try {
    return fromShortAscii(bytes) ?? decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Controls (C0, DEL and C1), which start escape sequences, and what reorders or breaks a line. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
/** In JSON text, C0 controls are either escaped already or are its own layout. */
const UNSAFE_IN_JSON = /[\x7f-\x9f\p{Bidi_Control}\u2028\u2029]/gu;

/** One line of text that cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escape);
}

/** JSON text, or a piece of it, that means the same and cannot drive a terminal. */
export function printableJson(json: string): string {
  return json.replace(UNSAFE_IN_JSON, escape);
}

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

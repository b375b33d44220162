/**
 * Controls (C0, DEL and C1), which start escape sequences; what reorders or breaks a line; and the
 * lone surrogates that stand for a name's stray bytes.
 */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;
/** In JSON text, C0 controls are either escaped already or are its own layout. */
const UNSAFE_IN_JSON = /[\x7f-\x9f\p{Bidi_Control}\u2028\u2029]/gu;

/** One line of text that cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escape);
}

/** The same for a file's text, which keeps its tabs and line ends. */
export function printableContent(text: string): string {
  return text.replace(/[^\t\n]+/g, (run, at: number) =>
    run.endsWith('\r') && text[at + run.length] === '\n'
      ? printable(run.slice(0, -1))
      : printable(run),
  );
}

/** JSON text, or a piece of it, that means the same and cannot drive a terminal. */
export function printableJson(json: string): string {
  return json.replace(UNSAFE_IN_JSON, escape);
}

/** Undoes `printable`, so that a name can be typed as it was printed. */
export function unescaped(text: string): string {
  return text.replace(/\\u([0-9a-f]{4})/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
}

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

import { OffshootError } from '../base/errors.ts';

export interface Place {
  file: string;
  line: number;
  column?: number;
}

/** The error for a file that cannot be imported, in the one form that all of them take. */
export function refusal(
  { file, line, column }: Place,
  cause: string,
  code: 'EFORMAT' | 'ELIMIT' = 'EFORMAT',
): OffshootError {
  const columnPart = column === undefined ? '' : `, column ${column}`;
  return new OffshootError(code, `${file}, line ${line}${columnPart}: ${cause}`);
}

/** Shows a piece of the file in a message, briefly and with invisible characters spelled out. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text).replace(
    /(?! )[\p{C}\p{Z}]/gu,
    (character) => `\\u${(character.codePointAt(0) ?? 0).toString(16).padStart(4, '0')}`,
  );
}

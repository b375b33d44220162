import { invalid, shortText } from '../base/arguments.ts';
import { toUtf8 } from '../base/bytes.ts';
import { messageOf, OffshootError } from '../base/errors.ts';
import { MAX_PAYLOAD_BYTES, MAX_VALUE_DEPTH } from '../base/limits.ts';

/** A key or a tool's name. A lone surrogate would be stored as U+FFFD, and so name another. */
export function checkName(what: string, value: unknown): string {
  const text = shortText(what, value);
  if (!text.isWellFormed()) throw invalid(what, 'valid Unicode', text);
  return text;
}

export function checkSize(what: string, text: string): string {
  const fits =
    text.length * 3 <= MAX_PAYLOAD_BYTES ||
    (text.length <= MAX_PAYLOAD_BYTES && toUtf8(text).length <= MAX_PAYLOAD_BYTES);
  if (fits) return text;
  throw new OffshootError('ELIMIT', `${what} may be 64 MiB at most. Store it as a file.`);
}

function isTooDeep(json: string): boolean {
  let [depth, isInString] = [0, false];
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') isInString = !isInString;
    else if (character === '\\') at++;
    else if (isInString) continue;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_VALUE_DEPTH) return true;
  }
  return false;
}

export function toJson(what: string, value: unknown): string {
  let json: unknown;
  try {
    json = JSON.stringify(value);
  } catch (cause) {
    const code = cause instanceof RangeError ? 'ELIMIT' : 'EINVAL';
    throw new OffshootError(code, `${what} cannot be JSON: ${messageOf(cause)}`, { cause });
  }
  if (typeof json !== 'string') throw invalid(what, 'something that JSON can hold', typeof value);
  if (isTooDeep(checkSize(what, json))) {
    throw new OffshootError('ELIMIT', `${what} may be nested ${MAX_VALUE_DEPTH} deep at most.`);
  }
  return json;
}

/** For lists, where one bad row must not hide the others: text that is not JSON stays text. */
export function fromJsonOrText(text: string | null): unknown {
  try {
    return JSON.parse(text ?? 'null');
  } catch {
    return text;
  }
}

import { toUtf8 } from '../base/bytes.ts';
import { KIB } from '../base/limits.ts';
import { toJson } from './to-json.ts';

const CHUNK_LENGTH = 64 * KIB;

/** Streams values as one JSON array in UTF-8, a value to a line. Each chunk is whole characters. */
export function* writeJsonArray(values: Iterable<unknown>): Generator<Uint8Array, void> {
  let text = '[';
  let separator = '';
  for (const value of values) {
    text += `${separator}\n  ${toJson(value)}`;
    separator = ',';
    if (text.length < CHUNK_LENGTH) continue;
    yield toUtf8(text);
    text = '';
  }
  yield toUtf8(`${text}${separator === '' ? '' : '\n'}]\n`);
}

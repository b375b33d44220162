import { toUtf8 } from '../base/bytes.ts';
import { MAX_PAYLOAD_BYTES, MAX_VALUE_DEPTH, MIB } from '../base/limits.ts';
import { isList, isObject } from './conversation.ts';
import { refusal, type Place } from './refusal.ts';

/** No UTF-16 code unit takes more in UTF-8. */
const MAX_BYTES_PER_UNIT = 3;

/** Refuses a message that no store would take, while its line is still known. */
export function checkMessageLimits(message: unknown, place: Place): void {
  const weigh = (value: unknown, depth: number, lengthOf: (text: string) => number): number => {
    if (typeof value === 'string') return 1 + lengthOf(value);
    if (!isList(value) && !isObject(value)) return 1;
    if (depth > MAX_VALUE_DEPTH) {
      const cause = `this message's nesting is deeper than the limit of ${MAX_VALUE_DEPTH} levels.`;
      throw refusal(place, cause, 'ELIMIT');
    }
    let size = 1;
    if (isList(value)) for (const element of value) size += weigh(element, depth + 1, lengthOf);
    else for (const key in value) size += lengthOf(key) + weigh(value[key], depth + 1, lengthOf);
    return size;
  };

  // Counting bytes costs a copy, so only a message that may be too large pays for it.
  if (weigh(message, 1, (text) => text.length * MAX_BYTES_PER_UNIT) <= MAX_PAYLOAD_BYTES) return;
  if (weigh(message, 1, (text) => toUtf8(text).length) <= MAX_PAYLOAD_BYTES) return;
  const cause = `this message is larger than the limit of ${MAX_PAYLOAD_BYTES / MIB} MiB.`;
  throw refusal(place, cause, 'ELIMIT');
}

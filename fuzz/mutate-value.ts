import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';

const KEYS = ['__proto__', 'constructor', 'toString', 'length', 'then', '$', ''];
const ODD_VALUES: unknown[] = [
  ...[undefined, null, true, 0, 1, 2, -1, 0.5, 2 ** 31, 2 ** 53, 1e300, NaN, Infinity],
  ...[...KEYS, '/', '..', '\0', '\ud800', 'x'.repeat(5000)],
  ...[[], [null], [[]], {}, { toString: 1, valueOf: 1 }, { length: 2 ** 32 }, new Uint8Array(32)],
];

function entriesOf(value: unknown): [string, unknown][] {
  const isContainer = typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
  return isContainer ? Object.entries(value) : [];
}

function partsOf(value: unknown): unknown[] {
  return [value, ...entriesOf(value).flatMap(([, item]) => partsOf(item))];
}

/** A copy with one part replaced, dropped, repeated or renamed. It still encodes, unlike most changed bytes. */
export function mutateValue(value: unknown, random: SeededRandom, whole = value): unknown {
  const entries = entriesOf(value);
  if (entries.length === 0 || random.oneIn(10)) {
    // A part from elsewhere makes links point at the wrong thing, and so makes cycles.
    return random.pick(random.oneIn(3) ? partsOf(whole) : ODD_VALUES);
  }
  const at = random.below(entries.length);
  const [key, item] = entries[at] as [string, unknown];
  const kind = random.below(16);
  if (kind === 0) entries.splice(at, 1);
  else if (kind === 1) entries.push([random.pick(KEYS), item]);
  else entries[at] = [key, mutateValue(item, random, whole)];
  return Array.isArray(value) ? entries.map(([, each]) => each) : Object.fromEntries(entries);
}

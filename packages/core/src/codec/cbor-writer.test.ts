import { Encoder } from 'cbor-x/index-no-eval';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toHex } from '../base/bytes.ts';
import { copyValue } from '../base/plain-value.ts';
import { encodeCbor } from './cbor.ts';

// A payload's hash is of these bytes, so they must never change.
const reference = new Encoder({
  useRecords: false,
  tagUint8Array: false,
  variableMapSize: true,
  mapsAsObjects: false,
});

function expectSameBytes(value) {
  expect(toHex(encodeCbor(value))).toBe(toHex(reference.encode(copyValue(value))));
}

test('any value is written as cbor-x writes it', () => {
  const anything = fc.anything({
    stringUnit: 'binary',
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
  });
  fc.assert(fc.property(anything, expectSameBytes), { seed: 1, numRuns: 1000 });
});

test('so is each length and number at which a head grows', () => {
  for (const edge of [24, 2 ** 8, 2 ** 16]) {
    for (const size of [edge - 2, edge - 1, edge, edge + 1]) {
      const texts = ['x'.repeat(size), 'é'.padEnd(size - 1), '水'.repeat(size)];
      expectSameBytes([...texts, new Uint8Array(size), new Array(size).fill(null), size, -size]);
    }
  }
  expectSameBytes([2 ** 31, 2 ** 32, 2 ** 53].flatMap((n) => [n - 1, n, -n, -n - 1]));
  expectSameBytes([-0, 0.5, -1e-20, NaN, Infinity, -Infinity]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { valuesOf } from './test-support/read-all.ts';
import { writeJsonArray } from './write-json-array.ts';

const textOf = (values: unknown[]) => Buffer.concat([...writeJsonArray(values)]).toString();

test('JSON values come back as they were', () => {
  fc.assert(
    fc.property(fc.array(fc.jsonValue({ stringUnit: 'binary' })), (values) => {
      expect(JSON.parse(textOf(values))).toEqual(values);
    }),
    { seed: 20 },
  );
});

test('bytes of any length are base64', () => {
  for (let length = 0; length < 10; length++) {
    const bytes = Uint8Array.from({ length: 12 }, (_, i) => 255 - i * 19).subarray(1, 1 + length);
    expect(JSON.parse(textOf([bytes]))).toEqual([
      { $bytes: Buffer.from(bytes).toString('base64') },
    ]);
  }
});

test('a value that contains itself ends in null', () => {
  const cycle: unknown[] = [];
  cycle.push(cycle);
  expect(JSON.parse(textOf([cycle]))).toEqual([[null]]);
});

test.each<[unknown, string]>([
  [undefined, 'null'],
  [{ a: undefined, b: [undefined, NaN] }, '{"b":[null,null]}'],
  [2n ** 64n, '18446744073709551616'],
  [new Date(0), '"1970-01-01T00:00:00.000Z"'],
  [new Date(NaN), 'null'],
  [new Set([1, 'a']), '[1,"a"]'],
  [new Map([[1, 'a']]), '{"1":"a"}'],
  [new Map<unknown, number>().set(1, 1).set('1', 2), '{"$map":[[1,1],["1",2]]}'],
  [Float32Array.of(0.5), '[0.5]'],
  [BigInt64Array.of(-1n), '[-1]'],
  [Uint8Array.of(1).buffer, '{"$bytes":"AQ=="}'],
  [{ toJSON: 1 }, '{"toJSON":1}'],
])('%o is written as %s', (value, json) => expect(textOf([value])).toBe(`[\n  ${json}\n]\n`));

test('an import and an export change nothing', () => {
  const text = '[\n  {"role":"user","content":"é","__proto__":{"id":1234567890123456789}}\n]\n';
  expect(textOf(valuesOf(text)[0]!)).toBe(text);
});

test('a long history streams in chunks that are not reused', () => {
  const chunks = [...writeJsonArray(Array(1000).fill('x'.repeat(1000)))];
  expect(Math.max(...chunks.map((chunk) => chunk.length))).toBeLessThan(70_000);
  expect(new Set(chunks.map((chunk) => chunk.buffer)).size).toBe(chunks.length);
});

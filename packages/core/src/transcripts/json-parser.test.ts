import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OffshootError } from '../base/errors.ts';
import { JsonParser } from './json-parser.ts';

const SETTINGS = { seed: 20, numRuns: 1000 };
const anyJson = fc.jsonValue({ stringUnit: 'binary', maxDepth: 4 });

/** Parses the text as the one element of an array, in pieces of `step` characters. */
function parse(text: string, step: number) {
  const parser = new JsonParser('a.json');
  const whole = `[${text}]`;
  const items = [];
  for (let at = 0; at < whole.length; at += step) {
    items.push(...parser.push(whole.slice(at, at + step), false));
  }
  return [...items, ...parser.push('', true)];
}

function outcomeOf(call: () => unknown) {
  try {
    return { value: call() };
  } catch (error) {
    return { error };
  }
}

test('gives what JSON.parse gives, wherever the text is cut', () => {
  fc.assert(
    fc.property(anyJson, fc.integer({ min: 1, max: 9 }), fc.boolean(), (value, step, escaped) => {
      let text = JSON.stringify(value, null, step % 3);
      if (escaped) {
        text = text.replace(
          /[^\n -~]/g,
          (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
        );
      }
      expect(parse(text, step).map((item) => item.value)).toEqual([JSON.parse(text)]);
    }),
    SETTINGS,
  );
});

test('refuses what JSON.parse refuses, with the same message wherever the text is cut', () => {
  const insertion = fc.constantFrom(...'{}[],:"\\\n0-e.+u x', '');
  fc.assert(
    fc.property(anyJson, fc.nat(), fc.nat(1), insertion, (value, position, removed, inserted) => {
      const valid = JSON.stringify({ value }, null, 1);
      const at = position % valid.length;
      const text = valid.slice(0, at) + inserted + valid.slice(at + removed);
      const { error } = outcomeOf(() => parse(text, 1e6));
      expect(error instanceof OffshootError).toBe(
        'error' in outcomeOf(() => JSON.parse(`[${text}]`)),
      );
      // A cut can split the character that is quoted, which the decoder never does.
      if (!/[\ud800-\udfff]/.test(text))
        expect(outcomeOf(() => parse(text, 1)).error).toEqual(error);
    }),
    SETTINGS,
  );
});

test('a string may have any number of escapes', () => {
  const text = '\n"\\'.repeat(500_000);
  expect(parse(JSON.stringify(text), 65_537)[0]!.value).toBe(text);
});

test('a CRLF that is cut in two is one line end', () => {
  expect(parse('\r\n1,\r\n\r\n2,\r\r3', 1).map((item) => item.placeOf().line)).toEqual([2, 4, 6]);
});

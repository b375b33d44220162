import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffLines } from './diff-lines.ts';
import { indentJson } from './indent-json.ts';
import { printable } from './paths.ts';
import { tokenise } from './syntax.ts';

const SEEDED = { seed: 7, numRuns: 200 };

test('JSON is indented as JSON.stringify does it, and keeps every digit and key', () => {
  fc.assert(
    fc.property(fc.array(fc.jsonValue()), (value) => {
      expect(indentJson(JSON.stringify(value))).toBe(JSON.stringify(value, null, 2));
    }),
    SEEDED,
  );
  expect(indentJson('{"a":12345678901234567890,"a":1.0}')).toBe(
    '{\n  "a": 12345678901234567890,\n  "a": 1.0\n}',
  );
  expect(indentJson('{"a":')).toBeUndefined();
});

test('each line of a diff is at its number, and the counts add up', () => {
  const lines = fc.array(fc.constantFrom('a', 'b', '', '+c', '-d'), { maxLength: 30 });
  const textOf = (all: string[]) => all.map((line) => `${line}\n`).join('');
  fc.assert(
    fc.property(lines, lines, (before, after) => {
      const diff = diffLines(textOf(before), textOf(after))!;
      for (const line of diff) {
        if (line.before) expect(before[line.before - 1]).toBe(line.text);
        if (line.after) expect(after[line.after - 1]).toBe(line.text);
      }
      const signed = (wanted: string) => diff.filter(({ sign }) => sign === wanted).length;
      expect(signed('+') - signed('-')).toBe(after.length - before.length);
    }),
    SEEDED,
  );
});

test('highlighting changes no character', () => {
  const text = '/* two\r\nlines */ const a = `<b>${1}</b>`;\n\n';
  const lines = tokenise(text, 'ts')!;
  expect(lines.map((line) => line.map((token) => token.text).join('')).join('\n')).toBe(text);
  expect(lines[1]).toContainEqual({ text: 'const', kind: 'keyword' });
});

test('a name shows its controls and its bytes', () => {
  expect(printable('a\n\u202eb\udce9 é😀')).toBe('a\\x0a\\u202eb\\xe9 é😀');
});

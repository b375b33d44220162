import { expect, test } from 'vitest';
import { formatDuration } from './format.ts';

test.each([
  [20, '20 ms'],
  [4100, '4.1 s'],
  [5 * 60_000, '5 min'],
  [3 * 3_600_000, '3 h'],
  [426_123 * 60_000, '296 days'],
])('%d ms reads as %s', (ms, text) => expect(formatDuration(ms)).toBe(text));

import * as node from 'node:zlib';
import { expect, test } from 'vitest';
import { gunzipSync, gzipSync } from './zlib.ts';

test("gzip agrees with Node's both ways, and stops at the limit", () => {
  const bytes = Buffer.from(Array.from({ length: 20_000 }, (_, at) => at * at).join());
  expect(bytes.equals(node.gunzipSync(gzipSync(bytes)))).toBe(true);
  expect(bytes.equals(gunzipSync(node.gzipSync(bytes)))).toBe(true);
  expect(() => gunzipSync(node.gzipSync(bytes), { maxOutputLength: 1000 })).toThrow('1000 bytes');
});

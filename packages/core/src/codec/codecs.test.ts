import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { blake3 } from '@noble/hashes/blake3.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { equalBytes, fromHex, toHex, toUtf8 } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';
import { createCodecs } from './codecs.ts';
import { loadSha256Codecs } from './sha256.ts';

const codecs = await createCodecs();
const withSha256 = await loadSha256Codecs();
const withoutWasmZstd = await createCodecs();
await codecs.loadCompressor();

function text(size) {
  const bytes = new Uint8Array(size);
  for (let at = 0, state = 7; at < size; at++) {
    state = (Math.imul(state, 1103515245) + 12345) | 0;
    bytes[at] = at > 99 && at % 64 < 40 ? bytes[at - 90] : 97 + ((state >>> 20) % 16);
  }
  return bytes;
}

function inflate(using, frames, size) {
  const into = new Uint8Array(size);
  using.decompress(frames, into);
  return into;
}

describe('hashes', () => {
  test.each([0, 1, 3, 767, 768, 1025, 70_001])('agree with other libraries on %i bytes', (size) => {
    const bytes = text(size + 5).subarray(5);
    expect(toHex(codecs.blake3(bytes))).toBe(toHex(blake3(bytes)));
    const gzip = gzipSync(bytes);
    expect(codecs.crc32(bytes)).toBe(gzip.readUInt32LE(gzip.length - 8));
  });

  test('two running SHA-256 hashes do not disturb each other', () => {
    const [a, b] = [withSha256.startSha256(), withSha256.startSha256()];
    a.update(toUtf8('a'));
    b.update(text(1000));
    a.update(toUtf8('bc'));
    expect(toHex(a.digest())).toBe(createHash('sha256').update('abc').digest('hex'));
    expect(toHex(b.digest())).toBe(createHash('sha256').update(text(1000)).digest('hex'));
  });
});

describe('zstd', () => {
  test.each([1, 300, 10_000, MIB, 7 * MIB + 1])('%i bytes round-trip in each decoder', (size) => {
    const bytes = text(size);
    const frames = codecs.compress(bytes).slice();
    expect(equalBytes(inflate(codecs, frames, size), bytes)).toBe(true);
    expect(equalBytes(inflate(withoutWasmZstd, frames, size), bytes)).toBe(true);
    const outside = execFileSync('zstd', ['-d'], { input: frames, maxBuffer: 8 * MIB });
    expect(equalBytes(outside, bytes)).toBe(true);
  });

  test.each([50, 10_000, 3 * MIB])('a streamed frame of %i bytes states no size', (size) => {
    const frame = execFileSync('zstd', [], { input: text(size), maxBuffer: 8 * MIB });
    expect(frame[4] & 0xe0).toBe(0);
    expect(equalBytes(inflate(codecs, frame, size), text(size))).toBe(true);
    expect(equalBytes(inflate(withoutWasmZstd, frame, size), text(size))).toBe(true);
  });

  test('a frame that claims more than expected, or is cut short, is refused', () => {
    const frames = codecs.compress(text(10_000)).slice();
    expect(() => inflate(codecs, frames, 100)).toThrow(/over 100 bytes/);
    expect(() => inflate(codecs, frames.subarray(0, 500), 10_000)).toThrow(/ends too soon/);
    expect(() => inflate(codecs, text(20), 20)).toThrow(/no frame/);
  });

  test('nothing is compressed before the compressor loads', () => {
    expect(withoutWasmZstd.compress(text(1000))).toBeUndefined();
  });
});

describe('CBOR', () => {
  const roundTrip = (value) => codecs.decodeCbor(codecs.encodeCbor(value));
  const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)]);

  test.each([
    [{ a: 1, b: [2, 3] }, 'a26161016162820203'],
    [Uint8Array.of(1, 2, 3, 4), '4401020304'],
    ['\u6c34', '63e6b0b4'],
    [-1000, '3903e7'],
    [new Date(1363896240000), 'c11a514b67b0'],
    [
      new Map([
        [1, 2],
        [3, 4],
      ]),
      'a201020304',
    ],
  ])('writes %o as in RFC 8949', (value, hex) => {
    expect(toHex(codecs.encodeCbor(value))).toBe(hex);
    expect(codecs.decodeCbor(fromHex(hex))).toEqual(value);
  });

  test('any JSON value keeps its text, key order included', () => {
    fc.assert(
      fc.property(fc.json({ stringUnit: 'binary' }), (json) => {
        const value = JSON.parse(json);
        expect(JSON.stringify(roundTrip(value))).toBe(JSON.stringify(value));
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('keys that objects inherit are ordinary keys', () => {
    const json = '{"__proto__":{"x":1},"constructor":null,"toJSON":2,"hasOwnProperty":3}';
    expect(JSON.stringify(roundTrip(JSON.parse(json)))).toBe(json);
  });

  test('a string keeps a leading byte-order mark', () => {
    for (const length of [0, 20, 500]) {
      const value = `\ufeff${'x'.repeat(length)}`;
      expect(roundTrip(value)).toBe(value);
    }
  });

  test('sorted keys make equal values equal bytes', () => {
    const [a, b] = [
      { x: 1, y: { p: 1, q: 2 } },
      { y: { q: 2, p: 1 }, x: 1 },
    ];
    expect(toHex(codecs.encodeCbor(a))).not.toBe(toHex(codecs.encodeCbor(b)));
    expect(toHex(codecs.encodeCbor(a, true))).toBe(toHex(codecs.encodeCbor(b, true)));
  });

  test('richer values come back as data', () => {
    const kept = { big: 2n ** 70n, set: new Set([1]), floats: Float32Array.of(0.5), no: undefined };
    expect(roundTrip({ ...kept, time: 1766312279123 })).toEqual({ ...kept, time: 1766312279123 });
    expect(roundTrip(new URL('https://example.com/a'))).toBe('https://example.com/a');
    expect(roundTrip([{ toJSON: () => 1 }])).toEqual([1]);
    expect(roundTrip(new RangeError('far'))).toEqual({ name: 'RangeError', message: 'far' });
    expect(roundTrip([Buffer.from('abcd').subarray(1, 3)])).toEqual([Uint8Array.of(98, 99)]);
    expect(roundTrip(['\ud83d', '\ud83d'.padEnd(99)])).toEqual(['\ufffd', '\ufffd'.padEnd(99)]);
  });

  test('nesting stops at 256, and what has no data is refused', () => {
    const loop = [];
    loop.push(loop);
    expect(roundTrip(nested(256))).toEqual(nested(256));
    expect(() => codecs.encodeCbor(nested(257))).toThrow(/256 levels/);
    expect(() => codecs.encodeCbor(loop)).toThrow(/contain itself/);
    expect(() => codecs.encodeCbor({ run() {} })).toThrow(/function cannot be stored/);
    expect(() => codecs.encodeCbor(new Blob([]))).toThrow(/Blob cannot be stored/);
  });

  test.each([
    ['a length past the end', '9affffffff', 'EFORMAT'],
    ['a constructor tag', 'd81b8266526567457870612e', 'EFORMAT'],
    ['trailing bytes', '0101', 'EFORMAT'],
    ['endless nesting', '81'.repeat(100_000), 'ELIMIT'],
  ])('%s is a typed error', (_, hex, code) => {
    expect(() => codecs.decodeCbor(fromHex(hex))).toThrow(expect.objectContaining({ code }));
  });
});

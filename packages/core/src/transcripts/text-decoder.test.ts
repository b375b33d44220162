import { describe, expect, test } from 'vitest';
import { assistant, jsonLines, refusalOf, user, valuesOf } from './test-support/read-all.ts';
import { JsonTextDecoder } from './text-decoder.ts';

const utf32 = (text: string) =>
  Buffer.from(Uint32Array.from(text, (c) => c.codePointAt(0)!).buffer);
const ENCODERS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-32LE': utf32,
  'UTF-32BE': (text) => utf32(text).swap32(),
};

const chat = [user('Où est le café? 東京 🙂 \ufeff\ufffd\u2028'), assistant('a\r\nb')];

describe.each(Object.entries(ENCODERS))('%s', (name, encode) => {
  test('reads like a clean file, with or without a mark, with any line ends', () => {
    for (const text of [jsonLines(chat), JSON.stringify(chat, null, 2)]) {
      for (const mark of ['', '\ufeff']) {
        for (const lineEnd of ['\n', '\r\n', '\r']) {
          expect(valuesOf(encode(mark + text.replaceAll('\n', lineEnd)))).toEqual([chat]);
        }
      }
    }
  });

  test('files that were joined read as one', () => {
    const file = encode(`\ufeff${jsonLines(chat)}`);
    expect(valuesOf(Buffer.concat([file, file]))).toEqual([[...chat, ...chat]]);
  });

  test('decodes the same wherever the bytes are cut', () => {
    const text = jsonLines(chat);
    const bytes = encode(text);
    for (let step = 1; step <= 7; step++) {
      const decoder = new JsonTextDecoder();
      let decoded = '';
      for (let at = 0; at < bytes.length; at += step) {
        decoded += decoder.decode(bytes.subarray(at, at + step), at + step >= bytes.length).text;
      }
      expect(decoded).toBe(text);
    }
  });

  test('invalid bytes are refused with their line and column', () => {
    const invalid = name === 'UTF-8' ? Buffer.from('é', 'latin1') : encode('\ud83d');
    const before = `${jsonLines(Array(3000).fill(chat[0]))}{"role":"caf`;
    expect(refusalOf(Buffer.concat([encode(before), invalid, encode('"}\n')]))).toMatch(
      new RegExp(`^EFORMAT chat.json, line 3001, column 13: 0x\\w+ is not valid ${name}`),
    );
  });

  test('a file that ends inside a character is cut short', () => {
    expect(refusalOf(encode('\n["🙂').subarray(0, -1))).toMatch(/line 2.*cut short/);
  });
});

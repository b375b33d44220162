import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteBuffer } from './byte-buffer.ts';
import { fromUtf8, toUtf8 } from './bytes.ts';
import { appendUtf8, utf8In } from './utf8-writer.ts';

const EDGES = [0, 0x41, 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xd800, 0xdbff, 0xdc00, 0xdfff, 0xffff];
const unit = fc.oneof(
  fc.constantFrom('plain text', 'ab'),
  fc.constantFrom(...EDGES).map((code) => String.fromCharCode(code)),
  fc.string({ unit: 'binary', maxLength: 2 }),
);

test('any text is written as TextEncoder writes it, lone surrogates too', () => {
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 40 }), (text) => {
      const bytes = new TextEncoder().encode(text);
      expect([utf8In(new ByteBuffer(), text), toUtf8(text)]).toEqual([bytes, bytes]);
      expect(fromUtf8(bytes)).toBe(text.toWellFormed());
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([0, 3, 65_536, 65_537])('%i characters go after what the buffer holds', (length) => {
  const [buffer, text] = [new ByteBuffer(), '水'.repeat(length)];
  buffer.append(Uint8Array.of(0x3e));
  expect(appendUtf8(buffer, text)).toBe(3 * length);
  expect(new TextDecoder().decode(buffer.view())).toBe(`>${text}`);
});

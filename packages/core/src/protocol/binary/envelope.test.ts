import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concatBytes, toUtf8 } from '../../base/bytes.ts';
import { u32 } from '../../codec/layout.ts';
import { decodeEnvelope, encodeEnvelope } from './envelope.ts';
import { FrameReader } from './frame-reader.ts';
import { encodeFrame } from './frame.ts';
import { encodeMessage, MessageJoiner } from './workspace-frames.ts';

function bodyOf(json: string, tailBytes = 0) {
  const body = new Uint8Array(4 + json.length + tailBytes);
  u32.write(body, 0, json.length);
  body.set(toUtf8(json), 4);
  return body;
}

function readAll(chunks) {
  const reader = new FrameReader(2 ** 20);
  const frames = [];
  for (const chunk of chunks) {
    reader.push(chunk);
    for (let frame = reader.next(); frame; frame = reader.next()) frames.push(frame);
  }
  expect(reader.isBetweenFrames).toBe(true);
  return frames;
}

test('any plain value comes back as it was', () => {
  const kinds = {
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
  };
  const key = fc.constantFrom('$', 'value', 'at', '__proto__', '7', '\ud83d');
  const values = fc.oneof(
    fc.anything({ ...kinds, key }),
    fc.constantFrom('é'.repeat(2000), '\ud83d'.repeat(2000)),
  );
  const property = fc.property(fc.array(values), (value) => {
    expect(decodeEnvelope(concatBytes(encodeEnvelope(value)))).toEqual(value);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a message cannot claim more than it carries, or nest without end', () => {
  const range = '{"$":"Uint8Array","at":0,"size":8}';
  expect(decodeEnvelope(bodyOf(range, 8))).toEqual(new Uint8Array(8));
  expect(() => decodeEnvelope(bodyOf(range, 7))).toThrow(/does not have/);
  expect(() => decodeEnvelope(bodyOf(`[${range},${range}]`, 8))).toThrow(/does not have/);
  expect(() => decodeEnvelope(bodyOf('{"$":"constructor"}'))).toThrow(/no known kind/);
  expect(() => decodeEnvelope(bodyOf('['.repeat(9999) + ']'.repeat(9999)))).toThrow(/256 levels/);
});

test('frames are found wherever the stream is cut', () => {
  const frame = fc.record({
    type: fc.nat(65535),
    flags: fc.nat(65535),
    requestId: fc.bigInt(0n, 2n ** 64n - 1n),
    body: fc.uint8Array(),
  });
  const property = fc.property(fc.array(frame), fc.array(fc.nat(200)), (frames, cuts) => {
    const stream = concatBytes(frames.map((one) => encodeFrame(one, [one.body])));
    const ends = [...cuts.toSorted((a, b) => a - b), stream.length];
    expect(readAll(ends.map((end, index) => stream.subarray(ends[index - 1] ?? 0, end)))).toEqual(
      frames,
    );
  });
  fc.assert(property, { seed: 1 });
});

test('a message in many frames that passes the limit is dropped, and the next is read', () => {
  const joiner = new MessageJoiner(2 ** 20);
  const join = (size) =>
    readAll(encodeMessage({ kind: 'value', id: 1, value: new Uint8Array(size) })).map((frame) =>
      joiner.add(frame),
    );
  expect(() => join(3 * 2 ** 20)).toThrow(/1 MiB at most/);
  expect((decodeEnvelope(join(2 ** 20)[1]) as any).value.length).toBe(2 ** 20);
});

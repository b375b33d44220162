import { encode } from '@msgpack/msgpack';
import { concatBytes, toUtf8 } from '@offshoot/core/base/bytes.ts';
import { decodeCbor, encodeCbor } from '@offshoot/core/codec/cbor.ts';
import { loadCodecs } from '@offshoot/core/codec/codecs.ts';
import { decompressFrames } from '@offshoot/core/codec/zstd-frames.ts';
import { loadZstdWasm } from '@offshoot/core/codec/zstd-wasm.ts';
import { Codec, decodePayload } from '@offshoot/core/turns/payload.ts';
import { Messages } from '../../bench/messages.ts';
import { mutateBytes } from '../mutate-bytes.ts';
import { attemptEach, type Target } from '../target.ts';

const VALUE = {
  text: 'é😀',
  numbers: [0, -1, 300, 2 ** 40, 0.5, null, true],
  bytes: Uint8Array.of(1, 2),
  nested: [{ list: new Array<object>(20).fill({}) }],
  date: new Date(1e12),
};

export const cbor: Target = () => {
  const rich = [2n ** 70n, new Set([1]), new Map([[1, 2]]), Float32Array.of(1), undefined];
  const samples = [VALUE, rich].map((value) => encodeCbor(value).slice());
  return (random) =>
    attemptEach(() => encodeCbor(decodeCbor(mutateBytes(random.pick(samples), random))));
};

export const messagePack: Target = async () => {
  const [codecs, sample] = [await loadCodecs(), encode(VALUE)];
  return (random) => {
    const bytes = mutateBytes(sample, random);
    return decodePayload(bytes, Codec.messagePack, codecs) !== bytes;
  };
};

export const zstd: Target = async () => {
  const wasm = await loadZstdWasm();
  const texts = [300, 3000, 20_000].map((length) => new Messages(length).next().content);
  const samples = [...texts, 'ab'.repeat(100_000), 'short'].map((text) => {
    const bytes = toUtf8(text);
    return { size: bytes.length, frames: concatBytes([wasm.compress(bytes) as Uint8Array]) };
  });
  samples.push({
    size: samples.reduce((sum, { size }) => sum + size, 0),
    frames: concatBytes(samples.map(({ frames }) => frames)),
  });
  return (random) => {
    const { size, frames } = random.pick(samples);
    // A block's tables are at its start.
    const cut = random.oneIn(2) ? 60 : frames.length;
    const input = concatBytes([mutateBytes(frames.subarray(0, cut), random), frames.subarray(cut)]);
    return attemptEach(
      () => decompressFrames(input, new Uint8Array(size)),
      () => decompressFrames(input, new Uint8Array(size), wasm),
    );
  };
};

// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the module ships no types
/// <reference path="./zstd-codec.d.ts" />
import start, { type Binding, type Vector } from 'zstd-codec/lib/zstd-codec-binding-wasm.js';
import { concatBytes } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';

/** The module's heap is fixed at 16 MiB, and it aborts for good once that is exhausted. */
const FRAME_BYTES = MIB;
const LEVEL = 1;

export interface ZstdWasm {
  /** The result is valid until the next call. */
  compress(bytes: Uint8Array): Uint8Array | undefined;
  /** Valid until the next call. Undefined if the frame is too large for the module, or invalid. */
  decompressFrame(frame: Uint8Array, size: number): Uint8Array | undefined;
}

function compressBound(size: number): number {
  return size + (size >> 7) + 128;
}

/** Rejects where the module cannot run, as under a policy that forbids `eval`. */
export function loadZstdWasm(): Promise<ZstdWasm> {
  return new Promise((resolve, reject) => {
    // The binding has a `then` that resolves to itself, so it must never pass through a promise.
    const binding: Binding = start({
      onRuntimeInitialized: () => queueMicrotask(() => resolve(wrap(binding))),
      onAbort: (cause) => reject(new Error('The zstd module did not start.', { cause })),
      print: () => undefined,
      printErr: () => undefined,
    });
  });
}

function wrap(binding: Binding): ZstdWasm {
  const codec = new binding.ZstdCodec();
  const [input, output] = [new binding.VectorU8(), new binding.VectorU8()];
  // Growing once, to the largest size, keeps the heap from fragmenting.
  for (const vector of [input, output]) vector.resize(compressBound(FRAME_BYTES), 0);
  // Neither vector moves again, nor does the heap, and the binding is slow to make a view.
  const inputBytes = binding.toTypedArrayView(input);
  const outputBytes = binding.toTypedArrayView(output);

  function run(
    bytes: Uint8Array,
    capacity: number,
    convert: (into: Vector, from: Vector) => number,
  ): Uint8Array | undefined {
    input.resize(bytes.length, 0);
    inputBytes.set(bytes);
    output.resize(capacity, 0);
    const size = convert(output, input);
    return size < 0 ? undefined : outputBytes.subarray(0, size);
  }

  const compressFrame = (bytes: Uint8Array): Uint8Array | undefined =>
    run(bytes, compressBound(bytes.length), (into, from) => codec.compress(into, from, LEVEL));

  return {
    compress(bytes) {
      if (bytes.length <= FRAME_BYTES) return compressFrame(bytes);
      const frames: Uint8Array[] = [];
      for (let at = 0; at < bytes.length; at += FRAME_BYTES) {
        const frame = compressFrame(bytes.subarray(at, at + FRAME_BYTES));
        if (!frame) return undefined;
        frames.push(frame.slice());
      }
      return concatBytes(frames);
    },
    decompressFrame(frame, size) {
      if (size > FRAME_BYTES || frame.length > compressBound(FRAME_BYTES)) return undefined;
      return run(frame, size, (into, from) => codec.decompress(into, from));
    },
  };
}

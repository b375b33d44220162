import { createBLAKE3, createCRC32, type IHasher } from 'hash-wasm';
import { decodeCbor, encodeCbor } from './cbor.ts';
import { crc32 } from './crc32.ts';
import { decompressFrames } from './zstd-frames.ts';
import type { ZstdWasm } from './zstd-wasm.ts';

/** Below this, the call into WebAssembly costs more than it saves. */
const WASM_CRC_BYTES = 768;

/** The compressor's module decodes several times as fast, so it is loaded once this much has been read. */
const SLOW_DECODING_BYTES = 512 * 1024;

/** A hash that is fed in parts. Other hashing may go on between them. */
export interface RunningHash {
  update(bytes: Uint8Array): void;
  digest(): Uint8Array;
}

/** Every hash and encoding that the engines use, so that a platform can supply its own. */
export interface Codecs {
  blake3(bytes: Uint8Array): Uint8Array;
  startBlake3(): RunningHash;
  crc32(bytes: Uint8Array): number;
  /** The result is valid until the next call. */
  encodeCbor(value: unknown, sortKeys?: boolean): Uint8Array;
  decodeCbor(bytes: Uint8Array): unknown;
  /** Resolves to false where the compressor cannot run. */
  loadCompressor(): Promise<boolean>;
  /** zstd frames, valid until the next call. Undefined while there is no compressor. */
  compress(bytes: Uint8Array): Uint8Array | undefined;
  /** Fills `into`, which has the expected size, or throws `ECORRUPT`. Needs no loading. */
  decompress(bytes: Uint8Array, into: Uint8Array): void;
}

type Hashes = Pick<Codecs, 'blake3' | 'startBlake3' | 'crc32'>;

let loading: Promise<Codecs> | undefined;
let loadPlatformCompressor: Parameters<typeof supplyCompressor>[0] | undefined;

/** The codecs keep nothing from one call to the next, so all stores share one compiled set. */
export function loadCodecs(): Promise<Codecs> {
  loading ??= createCodecs();
  return loading;
}

/** For a platform that has a compressor of its own, and cannot run ours. Call it before any loading. */
export function supplyCompressor(load: () => Promise<Codecs['compress'] | undefined>): void {
  loadPlatformCompressor = load;
}

async function createWasmHashes(): Promise<Hashes> {
  const [blake3, wasmCrc] = await Promise.all([createBLAKE3(), createCRC32()]);
  return {
    blake3: (bytes) => blake3.init().update(bytes).digest('binary'),
    startBlake3: () => startHash(blake3),
    crc32: (bytes) =>
      bytes.length < WASM_CRC_BYTES
        ? crc32(bytes)
        : parseInt(wasmCrc.init().update(bytes).digest('hex'), 16),
  };
}

export async function createCodecs(): Promise<Codecs> {
  // workerd, and a page with a strict content security policy, compile no WebAssembly.
  const hashes = await createWasmHashes().catch(
    async () => (await import('./plain-hashes.ts')).plainHashes,
  );
  let platformCompress: Codecs['compress'] | undefined;
  let zstd: ZstdWasm | undefined;
  let loadingZstd: Promise<boolean> | undefined;

  async function loadZstd(): Promise<boolean> {
    try {
      if (loadPlatformCompressor)
        return (platformCompress = await loadPlatformCompressor()) !== undefined;
      zstd = await (await import('./zstd-wasm.ts')).loadZstdWasm();
      return true;
    } catch {
      // Payloads are then stored raw, and the store's info says so.
      return false;
    }
  }

  const loadCompressor = (): Promise<boolean> => (loadingZstd ??= loadZstd());
  let decodedBytes = 0;

  return {
    ...hashes,
    encodeCbor,
    decodeCbor,
    loadCompressor,
    compress: (bytes) => (platformCompress ? platformCompress(bytes) : zstd?.compress(bytes)),
    decompress(bytes, into) {
      if (!loadingZstd && (decodedBytes += into.length) > SLOW_DECODING_BYTES)
        void loadCompressor();
      decompressFrames(bytes, into, zstd);
    },
  };
}

export function startHash(hasher: IHasher): RunningHash {
  let state = hasher.init().save();
  return {
    update(bytes) {
      state = hasher.load(state).update(bytes).save();
    },
    digest: () => hasher.load(state).digest('binary'),
  };
}

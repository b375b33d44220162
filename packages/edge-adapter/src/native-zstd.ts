import { supplyCompressor, type Codecs } from '@offshoot/core/codec/codecs.ts';

interface Zlib {
  zstdCompressSync?: (bytes: Uint8Array, options: object) => Uint8Array;
}

/** `node:zlib` needs Node compatibility to be on. Without it, payloads are stored raw. */
async function load(): Promise<Codecs['compress'] | undefined> {
  const { zstdCompressSync } = (await import('node:zlib')) as Zlib;
  // A frame that states its size can be checked before it is decoded.
  return zstdCompressSync && ((bytes) => zstdCompressSync(bytes, { pledgedSrcSize: bytes.length }));
}

/** The built-in compressor needs `eval` and WebAssembly, which workerd forbids. */
export function useNativeZstd(): void {
  supplyCompressor(load);
}

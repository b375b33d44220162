// A file of its own: from the package's index, bundlers would put it in the chunk that all stores load.
import hashWasm from 'hash-wasm/dist/sha256.umd.min.js';
import { loadCodecs, startHash, type Codecs, type RunningHash } from './codecs.ts';

/** The codecs with SHA-256, which only TCOW needs. */
export interface Sha256Codecs extends Codecs {
  startSha256(): RunningHash;
}

let loading: Promise<Sha256Codecs> | undefined;

async function createSha256(): Promise<() => RunningHash> {
  try {
    const hasher = await hashWasm.createSHA256();
    return () => startHash(hasher);
  } catch {
    // No WebAssembly can be compiled here.
    const { plainHashes } = await import('./plain-hashes.ts');
    return () => plainHashes.startSha256();
  }
}

export function loadSha256Codecs(): Promise<Sha256Codecs> {
  loading ??= Promise.all([loadCodecs(), createSha256()]).then(([codecs, startSha256]) => ({
    ...codecs,
    startSha256,
  }));
  return loading;
}

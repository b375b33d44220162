import { blake3 } from '@noble/hashes/blake3.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { crc32 } from './crc32.ts';

/** The hashes without WebAssembly, at about half the speed. */
export const plainHashes = {
  blake3: (bytes: Uint8Array): Uint8Array => blake3(bytes),
  startBlake3(): { update(bytes: Uint8Array): void; digest(): Uint8Array } {
    const hash = blake3.create();
    return { update: (bytes) => void hash.update(bytes), digest: () => hash.clone().digest() };
  },
  startSha256(): { update(bytes: Uint8Array): void; digest(): Uint8Array } {
    const hash = sha256.create();
    return { update: (bytes) => void hash.update(bytes), digest: () => hash.clone().digest() };
  },
  crc32: (bytes: Uint8Array): number => crc32(bytes),
};

import { equalBytes } from '../base/bytes.ts';
import { readRange } from '../device/device.ts';
import type { ByteSource } from '../fs/file-system.ts';

/** `ORBITAL` and a zero byte. Each copy of the superblock starts with it. */
export const MAGIC: Uint8Array = /* @__PURE__ */ Uint8Array.of(79, 82, 66, 73, 84, 65, 76, 0);
export const SUPERBLOCK_OFFSETS = [0, 1024] as const;

/** Whether the bytes start as an Orbital image does, of any version and in any state. */
export function isOrbital(device: ByteSource): boolean {
  return SUPERBLOCK_OFFSETS.some((at) => equalBytes(readRange(device, at, MAGIC.length), MAGIC));
}

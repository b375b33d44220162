import type { TarEntry } from './entry.ts';

// Linux packs the two numbers as `MMMMMmmmmmmMMMmm` in hex digits, and `rdev` follows it.

export function deviceNumber(major: number, minor: number): number {
  const [high, low] = [BigInt(major >>> 0), BigInt(minor >>> 0)];
  const packed =
    ((high >> 12n) << 44n) | ((low >> 8n) << 20n) | ((high & 0xfffn) << 8n) | (low & 0xffn);
  return Number(BigInt.asUintN(53, packed));
}

export function splitDeviceNumber(rdev: number): Pick<TarEntry, 'deviceMajor' | 'deviceMinor'> {
  const packed = BigInt(rdev);
  return {
    deviceMajor: Number(((packed >> 44n) << 12n) | ((packed >> 8n) & 0xfffn)),
    deviceMinor: Number((((packed >> 20n) & 0xffffffn) << 8n) | (packed & 0xffn)),
  };
}

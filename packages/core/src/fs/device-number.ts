/** Packs a device's numbers as Linux does, so that `rdev` agrees with `node:fs`. */
export function deviceNumber(major: number, minor: number): number {
  const low = (major % 2 ** 12) * 2 ** 8 + (minor % 2 ** 8);
  return (
    low +
    (Math.floor(minor / 2 ** 8) % 2 ** 24) * 2 ** 20 +
    (Math.floor(major / 2 ** 12) % 2 ** 9) * 2 ** 44
  );
}

export function deviceParts(rdev: number): { deviceMajor: number; deviceMinor: number } {
  return {
    deviceMajor: (Math.floor(rdev / 2 ** 8) % 2 ** 12) + Math.floor(rdev / 2 ** 44) * 2 ** 12,
    deviceMinor: (rdev % 2 ** 8) + (Math.floor(rdev / 2 ** 20) % 2 ** 24) * 2 ** 8,
  };
}

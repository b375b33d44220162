import { equalBytes, toUtf8 } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import { problemAt, type Problem } from '../base/problem.ts';
import { fixedBytes, struct, u16, u32, u64 } from '../codec/layout.ts';
import { readRange } from '../device/device.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { isTcow, MAGIC } from './detect.ts';

export const VERSION = 1;
export const MAX_TRAILER_BYTES = 64 * MIB;
export const FOOTER_MAGIC = /* @__PURE__ */ toUtf8('W0CT');
export const DEFAULT_NAME = 'The TCOW image';
const HAS_BASE_LAYER = 1;

export const header = /* @__PURE__ */ struct({
  magic: /* @__PURE__ */ fixedBytes(4),
  version: u16,
  flags: u16,
  reserved: u64,
});

export const footer = /* @__PURE__ */ struct({
  trailerOffset: u64,
  trailerLength: u32,
  magic: /* @__PURE__ */ fixedBytes(4),
});

export function encodeFileHeader(): Uint8Array {
  const magic = toUtf8(MAGIC);
  return header.encode({ magic, version: VERSION, flags: HAS_BASE_LAYER, reserved: 0 });
}

export function isFooter(bytes: Uint8Array, at: number): boolean {
  return equalBytes(footer.get.magic(bytes, at), FOOTER_MAGIC);
}

export function checkVersion(name: string, part: string, version: number): void {
  if (version === VERSION) return;
  const finding = `${name}: its ${part} has TCOW version ${version}`;
  if (version < VERSION) throw new OffshootError('EFORMAT', `${finding}, which does not exist.`);
  throw new OffshootError('EVERSION', `${finding}, but Offshoot reads only version ${VERSION}.`);
}

/** Throws unless the header is one that we read, and returns what is odd about it. */
export function checkFileHeader(device: ByteSource, name: string): Problem[] {
  if (!isTcow(device)) {
    const finding = device.size === 0 ? 'it is empty' : `its magic number is not "${MAGIC}"`;
    throw new OffshootError('EFORMAT', `${name} is not a TCOW file: ${finding}.`);
  }
  if (device.size < header.size) {
    throw new OffshootError('EFORMAT', `${name} is truncated inside its header.`);
  }
  const { version, flags, reserved } = header.read(readRange(device, 0, header.size), 0);
  checkVersion(name, 'header', version);
  if (flags <= HAS_BASE_LAYER && reserved === 0) return [];
  return [problemAt('warning', name, 0, 'the header sets reserved bits, which are ignored.')];
}

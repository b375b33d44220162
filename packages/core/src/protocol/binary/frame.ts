import { struct, u16, u32, type Field } from '../../codec/layout.ts';

export const PROTOCOL_VERSION = 1;
/** Carries the messages of the async API. CXDB's own types end at 255. */
export const WORKSPACE_TYPE = 256;
export const ERROR_TYPE = 255;

/** A client may use all 64 bits of a request id, and must get the same ones back. */
const exactU64: Field<bigint> = {
  size: 8,
  read: (bytes, at) => BigInt(u32.read(bytes, at)) | (BigInt(u32.read(bytes, at + 4)) << 32n),
  write(bytes, at, value) {
    u32.write(bytes, at, Number(value & 0xffff_ffffn));
    u32.write(bytes, at + 4, Number(value >> 32n));
  },
};

export const frameHeader = /* @__PURE__ */ struct({
  length: u32,
  type: u16,
  flags: u16,
  requestId: exactU64,
});

export interface FrameHead {
  type: number;
  flags: number;
  requestId: bigint;
}

export interface Frame extends FrameHead {
  body: Uint8Array;
}

export function lengthOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

export function encodeFrame(head: FrameHead, parts: readonly Uint8Array[]): Uint8Array {
  const length = lengthOf(parts);
  const bytes = new Uint8Array(frameHeader.size + length);
  frameHeader.write(bytes, 0, { ...head, length });
  let at = frameHeader.size;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

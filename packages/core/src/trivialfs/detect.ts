import { fromUtf8 } from '../base/bytes.ts';
import { readRange } from '../device/device.ts';
import type { ByteSource } from '../fs/file-system.ts';

/** The first line of every volume. Its UUID is the format's, not the volume's. */
export const SIGNATURE = 'TrivialFS=80a29844-f5e3-11e3-b1c1-b827eb896db5';

/** Whether the bytes start as a TrivialFS volume does, of any version and in any state. */
export function isTrivialFs(device: ByteSource): boolean {
  return fromUtf8(readRange(device, 0, SIGNATURE.length)) === SIGNATURE;
}

import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import type { Device } from './device.ts';

export interface Copy {
  name: string;
  from: Pick<Device, 'size' | 'read'>;
  to: Device;
}

/** Replaces the content of each target, and flushes it. */
export function* copyBytes(copies: readonly Copy[]): Steps<void> {
  const total = copies.reduce((sum, { from }) => sum + from.size, 0);
  const buffer = new Uint8Array(Math.min(MIB, total));
  let done = 0;
  for (const { name, from, to } of copies) {
    to.truncate(0);
    for (let at = 0; at < from.size; at += buffer.length) {
      const piece = buffer.subarray(0, Math.min(buffer.length, from.size - at));
      if (from.read(piece, at) < piece.length) {
        throw new OffshootError('EIO', `${name} shrank while it was copied. Try again.`);
      }
      to.write(piece, at);
      done += piece.length;
      yield { phase: 'Copying', done, total };
    }
    to.flush();
  }
}

import { OffshootError } from '@offshoot/core/base/errors.ts';
import { attemptEach } from '../target.ts';

function throwing(error: Error) {
  return () => () => attemptEach(() => Promise.reject(error));
}

export const TARGETS = {
  refuses: throwing(new OffshootError('EFORMAT', 'refused')),
  throws: throwing(new TypeError('untyped')),
  asserts: throwing(new OffshootError('EINTERNAL', 'a bug')),
  spins: () => () => {
    for (;;);
  },
  grows: () => () => {
    for (const held: Buffer[] = []; held.length < 40;) held.push(Buffer.alloc(2 ** 24, 1));
    for (;;);
  },
  pollutes: () => () => (((Object.prototype as any).polluted = true), true),
};

import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { createServer } from 'node:net';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { fromSystemError, hasErrno } from './system-error.ts';

type Release = () => void;

/** From `<fcntl.h>` of macOS and the BSDs. Node passes it on, but has no name for it. */
const O_EXLOCK = 0x20;
const HAS_EXLOCK = ['darwin', 'freebsd', 'netbsd', 'openbsd'];
const SOCKET_ADDRESS_BYTES = 108;

/**
 * Makes this the only writer of an existing file or folder. The kernel holds the lock, so it ends
 * with the process however that ends, and there is no lock file to go stale.
 */
export async function lockForWriting(path: string): Promise<Release> {
  try {
    if (!HAS_EXLOCK.includes(process.platform)) return await lockByAddress(path);
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | O_EXLOCK);
    return () => closeSync(descriptor);
  } catch (cause) {
    if (!hasErrno(cause, 'EADDRINUSE', 'EAGAIN')) throw fromSystemError(cause, `lock ${path}`);
    throw new OffshootError(
      'ELOCKED',
      `${path} is open for writing, in this process or another. Close it there, or open it read-only.`,
      { cause },
    );
  }
}

async function lockByAddress(path: string): Promise<Release> {
  // While this is open the inode cannot be freed, and so not be given to an unrelated file.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    // Every path to one file, by link or otherwise, gives the same address.
    const { dev, ino } = fstatSync(descriptor, { bigint: true });
    const address = addressOf(`offshoot-writer-${dev}-${ino}`);
    const server = createServer((socket) => socket.destroy()).unref();
    await new Promise<void>((resolve, reject) => {
      // Without `exclusive`, the workers of a cluster would share the address.
      server.on('error', reject).listen({ path: address, exclusive: true }, resolve);
    });
    return () => {
      server.close();
      closeSync(descriptor);
    };
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

function addressOf(key: string): string {
  if (process.platform === 'win32') return `\\\\.\\pipe\\${key}`;
  if (process.platform === 'linux' || process.platform === 'android') {
    // Node versions differ in whether they pad an abstract address, so leave them nothing to pad.
    return `\0${key}`.padEnd(SOCKET_ADDRESS_BYTES, '.');
  }
  throw new OffshootError(
    'ENOTSUP',
    `Offshoot has no writer lock on ${process.platform}. Open the store read-only.`,
  );
}

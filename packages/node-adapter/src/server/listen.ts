import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { wholeNumber } from '@offshoot/core/base/arguments.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { fromSystemError, hasErrno } from '../system-error.ts';

const MAX_PORT = 65_535;

/** Resolves to the port, which the system chooses if `port` is 0. */
export async function listenOn(server: Server, address: string, port: number): Promise<number> {
  wholeNumber('A port', port, MAX_PORT);
  try {
    await once(server.listen(port, address), 'listening');
  } catch (cause) {
    if (!hasErrno(cause, 'EADDRINUSE'))
      throw fromSystemError(cause, `listen on ${address}, port ${port}`);
    throw new OffshootError('EBUSY', `Port ${port} of ${address} is in use. Choose another.`, {
      cause,
    });
  }
  return (server.address() as AddressInfo).port;
}

import { anyText } from '../base/arguments.ts';
import { hasCode, OffshootError } from '../base/errors.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { readHeader } from './header.ts';
import type { TrivialFsQuery } from './types.ts';

/**
 * The first device that holds a matching volume. Only headers are read, and devices that hold
 * something else are passed over. The query's UUID may have capitals.
 */
export function findTrivialFs<T extends ByteSource>(
  devices: Iterable<T>,
  { uuid, label }: TrivialFsQuery,
): T | undefined {
  if (uuid === undefined && label === undefined) {
    throw new OffshootError('EINVAL', 'Give the `uuid` or the `label` to look for.');
  }
  const wantedUuid = uuid === undefined ? undefined : anyText('`uuid`', uuid).toLowerCase();
  for (const device of devices) {
    try {
      const header = readHeader(device, 'The device');
      const hasUuid = wantedUuid === undefined || header.uuid.toLowerCase() === wantedUuid;
      if (hasUuid && (label === undefined || header.label === label)) return device;
    } catch (error) {
      if (!hasCode(error, 'EFORMAT', 'EVERSION', 'ELIMIT')) throw error;
    }
  }
  return undefined;
}

import { OffshootError } from '../../base/errors.ts';
import { RESULT } from './c-api.ts';

/** Words one of SQLite's results for the database called `name`. `isUsers`: the statement is not ours. */
export function resultError(
  result: number,
  detail: string,
  name: string,
  isUsers: boolean,
): OffshootError {
  switch (result & 0xff) {
    case RESULT.noMemory:
    case RESULT.tooBig:
    case RESULT.interrupted:
      return new OffshootError('ELIMIT', `${name}: ${detail}.`);
    case RESULT.full:
      return new OffshootError('ENOSPC', `${name}: ${detail}.`);
    case RESULT.readOnly:
      return new OffshootError('EROFS', `${name}: ${detail}.`);
    case RESULT.ioError:
      return new OffshootError('EIO', `${name}: ${detail}.`);
    default:
      if (isUsers && result !== RESULT.corrupt) {
        return new OffshootError('EINVAL', `The query failed: ${detail}.`);
      }
      // Our own statements fail otherwise only where the file breaks the specification.
      return new OffshootError(
        'ECORRUPT',
        `${name} is damaged: ${detail}. \`offshoot recover\` copies what is whole to a new file.`,
      );
  }
}

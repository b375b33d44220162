import { OffshootError } from '../../base/errors.ts';
import { RESULT } from './c-api.ts';

/** Words one of SQLite's results for the database called `name`. */
export function resultError(result: number, detail: string, name: string): OffshootError {
  switch (result & 0xff) {
    // Our statements break a constraint only where the stored rows break the specification.
    case RESULT.constraint:
    case RESULT.corrupt:
    case RESULT.notADatabase:
      return new OffshootError(
        'ECORRUPT',
        `${name} is damaged: ${detail}. \`offshoot recover\` copies what is whole to a new file.`,
      );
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
      return new OffshootError('EINVAL', `${name}: ${detail}.`);
  }
}

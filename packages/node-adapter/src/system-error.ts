import { messageOf, OffshootError, type ErrorCode } from '@offshoot/core/base/errors.ts';

const NO_SPACE = ['ENOSPC', 'there is no space left. Free some and try again'] as const;
const DENIED = ['EACCES', 'permission is denied'] as const;

const MEANINGS: Record<string, readonly [ErrorCode, string] | undefined> = {
  ENOENT: ['ENOENT', 'it does not exist'],
  ENOTDIR: ['ENOENT', 'a part of the path is a file, not a folder'],
  EISDIR: ['ENOENT', 'it is a folder, not a file'],
  EEXIST: ['EEXIST', 'it exists already'],
  ENOTEMPTY: ['EEXIST', 'it exists already'],
  ENOSPC: NO_SPACE,
  EDQUOT: NO_SPACE,
  EFBIG: ['ENOSPC', 'the file would be larger than the system allows'],
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: ['EROFS', 'the file system is read-only'],
  ENAMETOOLONG: ['ELIMIT', 'the name is too long'],
  ERR_INVALID_ARG_TYPE: ['EINVAL', 'an argument has the wrong type'],
  ERR_INVALID_ARG_VALUE: ['EINVAL', 'that is not a valid path'],
};

export function hasErrno(error: unknown, ...errnos: string[]): boolean {
  return errnos.includes(errnoOf(error));
}

function errnoOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** Translates a failure of `node:fs`. `action` completes "Cannot …". */
export function fromSystemError(cause: unknown, action: string): OffshootError {
  if (cause instanceof OffshootError) return cause;
  const [code, reason] = MEANINGS[errnoOf(cause)] ?? ['EIO', messageOf(cause)];
  return new OffshootError(code, `Cannot ${action}: ${reason}.`, { cause });
}

/** Runs `call`, and translates its failure. */
export async function attempt<T>(action: string, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw fromSystemError(error, action);
  }
}

import { messageOf, OffshootError, type ErrorCode } from '@offshoot/core/base/errors.ts';

const MEANINGS: Record<string, readonly [ErrorCode, string] | undefined> = {
  QuotaExceededError: [
    'ENOSPC',
    "the browser's storage for this site is full. Delete a workspace or free disk space",
  ],
  NotFoundError: ['ENOENT', 'it does not exist'],
  TypeMismatchError: ['ENOENT', 'a file is in the place of a folder, or the reverse'],
  NoModificationAllowedError: ['ELOCKED', 'another tab or worker has it open. Close it there'],
  NotAllowedError: ['EACCES', 'the browser denies access'],
  SecurityError: ['EACCES', 'the browser denies access'],
  NotReadableError: ['EIO', 'it has changed or become unreadable since it was opened'],
};

function nameOf(error: unknown): string {
  return (error as Error | undefined)?.name ?? '';
}

export function isNamed(error: unknown, ...names: string[]): boolean {
  return names.includes(nameOf(error));
}

/** Translates a `DOMException`. `action` completes "Cannot …". */
export function fromBrowserError(cause: unknown, action: string): OffshootError {
  if (cause instanceof OffshootError) return cause;
  const [code, reason] = MEANINGS[nameOf(cause)] ?? ['EIO', messageOf(cause).replace(/\.$/, '')];
  return new OffshootError(code, `Cannot ${action}: ${reason}.`, { cause });
}

/** Runs `call`, and translates its failure. */
export async function attempt<T>(action: string, call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw fromBrowserError(error, action);
  }
}

/** For `catch`: turns a missing entry into `undefined`. */
export function ifMissing(error: unknown): undefined {
  if (!isNamed(error, 'NotFoundError', 'TypeMismatchError')) throw error;
  return undefined;
}

/** What went wrong. Codes are stable; where POSIX has one for the cause, it is that one. */
export type ErrorCode =
  /** An argument is not of the kind or in the range that the call takes. */
  | 'EINVAL'
  /** No such store, context, turn, blob or file. */
  | 'ENOENT'
  /** The thing to create is there already. */
  | 'EEXIST'
  /** A path goes through something that is no directory, or the call needs a directory. */
  | 'ENOTDIR'
  /** The call needs something other than a directory. */
  | 'EISDIR'
  /** The directory still has entries. */
  | 'ENOTEMPTY'
  /** A path goes through more than 40 symlinks. */
  | 'ELOOP'
  /** A path is longer than 4,096 bytes, or a name longer than its format takes. */
  | 'ENAMETOOLONG'
  /** Nobody may do this, or only the owner may. */
  | 'EPERM'
  /** The root cannot be removed or renamed. */
  | 'EBUSY'
  /** The file cannot grow that far. */
  | 'EFBIG'
  /** The file handle is closed, or not open for this. */
  | 'EBADF'
  /** A stated limit is exceeded. */
  | 'ELIMIT'
  /** The context's head is not the expected one, or an idempotency key is reused. */
  | 'ECONFLICT'
  /** The input is not in a format that Offshoot reads. */
  | 'EFORMAT'
  /** The file is of a later version of its format. */
  | 'EVERSION'
  /** Stored data fails its checks. */
  | 'ECORRUPT'
  /** The disk or the browser's quota is full. */
  | 'ENOSPC'
  /** The platform failed to read, write or flush. */
  | 'EIO'
  /** The platform, a server or a file's permissions deny access. */
  | 'EACCES'
  /** A write to something that is open read-only. */
  | 'EROFS'
  /** Another tab, worker or process is the store's writer. */
  | 'ELOCKED'
  /** The platform lacks what the call needs, such as OPFS. */
  | 'ENOTSUP'
  /** The store or device is closed, or its worker is gone. */
  | 'ECLOSED'
  /** The other side did not answer in time. The call was never sent, so it can be made again. */
  | 'ETIMEDOUT'
  /** The other side went away during a write, which may or may not have taken effect. */
  | 'EOUTCOME'
  /** The caller's signal aborted the call. */
  | 'ECANCELED'
  /** A bug in Offshoot. */
  | 'EINTERNAL';

/** The one error class. Its message names the cause and, where there is one, the mend. */
export class OffshootError extends Error {
  override readonly name = 'OffshootError';
  readonly code: ErrorCode;
  /** The path that a filesystem call failed on. */
  declare readonly path?: string;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown; path?: string }) {
    super(message, options);
    this.code = code;
    if (options?.path !== undefined) this.path = options.path;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is OffshootError {
  return error instanceof OffshootError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For what only a bug can make false. Bad input and bad files get a code of their own. */
export function assert(holds: unknown, what: string): asserts holds {
  if (!holds) throw new OffshootError('EINTERNAL', `Offshoot has a bug: expected ${what}.`);
}

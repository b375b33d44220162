import { OffshootError } from '../base/errors.ts';

const CAUSES = {
  ENOENT: 'no such file or directory',
  EEXIST: 'the path exists already',
  ENOTDIR: 'not a directory',
  EISDIR: 'is a directory',
  ENOTEMPTY: 'the directory is not empty',
  ELOOP: 'too many symlinks',
  ENAMETOOLONG: 'the name is too long',
  EPERM: 'the operation is not permitted',
  EACCES: 'permission denied',
  EBUSY: 'the root cannot be removed or replaced',
  EFBIG: 'the file is too large',
  EBADF: 'the file is not open for this',
  EROFS: 'the files are read-only',
  EINVAL: 'invalid argument',
  ENOTSUP: 'the format cannot do this',
};

export type FileErrorCode = keyof typeof CAUSES;

export function isFileErrorCode(code: unknown): code is FileErrorCode {
  return typeof code === 'string' && Object.hasOwn(CAUSES, code);
}

/** Worded as `node:fs` words its errors, since shells and git clients look for the code in the text. */
export function fileError(
  code: FileErrorCode,
  call: string,
  path: string,
  cause: string = CAUSES[code],
): OffshootError {
  return new OffshootError(code, `${code}: ${cause}, ${call} ${JSON.stringify(path)}`, { path });
}

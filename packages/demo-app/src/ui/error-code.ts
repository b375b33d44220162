import { OffshootError, type ErrorCode } from 'offshoot';

export function codeOf(error: unknown): ErrorCode | undefined {
  return error instanceof OffshootError ? error.code : undefined;
}

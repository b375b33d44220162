import { OffshootError, type ErrorCode } from '@offshoot/core/base/errors.ts';

export const EXIT = { fine: 0, usageOrIo: 1, invalidFile: 2, notFound: 3, damaged: 4 } as const;

const BY_ERROR_CODE: Partial<Record<ErrorCode, number>> = {
  EFORMAT: EXIT.invalidFile,
  EVERSION: EXIT.invalidFile,
  ELIMIT: EXIT.invalidFile,
  ENOENT: EXIT.notFound,
  ENOTDIR: EXIT.notFound,
  ECORRUPT: EXIT.damaged,
};

export function exitCodeOf(error: unknown): number {
  return (error instanceof OffshootError ? BY_ERROR_CODE[error.code] : undefined) ?? EXIT.usageOrIo;
}

import { MAX_PATH_BYTES } from '../base/limits.ts';
import type { FileErrorCode } from '../fs/file-error.ts';
import { joinPath, nameOf, nameToBytes, parentOf } from '../fs/path.ts';

export const WHITEOUT_PREFIX = '.wh.';
export const OPAQUE_MARKER = '.wh..wh..opq';

/** A path's whiteout must fit the limit too. A tar's names have no leading slash. */
const MAX_NAME_BYTES = MAX_PATH_BYTES + 1 - WHITEOUT_PREFIX.length;

export function whiteoutOf(path: string): string {
  return joinPath(parentOf(path), WHITEOUT_PREFIX + nameOf(path));
}

export function tarNameOf(path: string): Uint8Array | string {
  const name = path === '/' ? './' : path.slice(1);
  return name.isWellFormed() ? name : nameToBytes(name);
}

/** Why a layer cannot hold a path, if it cannot. */
export function refusalOf(path: string): { code: FileErrorCode; cause: string } | undefined {
  if (path.includes(`/${WHITEOUT_PREFIX}`)) {
    return { code: 'EINVAL', cause: 'TCOW keeps names that start with ".wh." for whiteouts' };
  }
  if (path.length * 3 <= MAX_NAME_BYTES || nameToBytes(path).length <= MAX_NAME_BYTES) return;
  return { code: 'ENAMETOOLONG', cause: `a TCOW path may have ${MAX_NAME_BYTES} bytes at most` };
}

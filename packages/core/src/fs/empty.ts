import { POSIX_CAPABILITIES } from './capabilities.ts';
import { DriverFileSystem } from './driver-file-system.ts';
import type { FileSystem } from './file-system.ts';
import { newStat } from './new-stat.ts';

/** A read-only root with nothing in it. */
export const EMPTY_FILES: FileSystem = /* @__PURE__ */ new DriverFileSystem({
  capabilities: POSIX_CAPABILITIES,
  lookup: (path) => (path === '/' ? newStat('directory', 1, 0) : undefined),
  list: () => [],
  read: () => 0,
  readlink: () => '',
});

import type { Capabilities } from './file-system.ts';

/** All that POSIX has. */
export const POSIX_CAPABILITIES: Readonly<Capabilities> = {
  symlinks: true,
  hardLinks: true,
  emptyDirectories: true,
  specialFiles: true,
  modes: true,
  owners: true,
  times: true,
  byteNames: true,
  resizing: true,
  implicitParents: false,
};

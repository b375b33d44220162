export { buildTrivialFs } from './build.ts';
export { findTrivialFs } from './find.ts';
export type * from './types.ts';
export { openTrivialFs } from './volume.ts';

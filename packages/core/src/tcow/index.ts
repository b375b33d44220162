export { createTcow, openTcow } from './open.ts';
export type * from './types.ts';

export { openOrbital } from './image.ts';
export type * from './types.ts';

export { openAgentFs } from './image.ts';
export { openAgentFsOnSql } from './open-on-sql.ts';
export { openOverlay } from './overlay/overlay.ts';
export { recordCalls, type CallRecorder } from './record-calls.ts';
export type * from './sql.ts';
export type * from './types.ts';

export { OffshootError, type ErrorCode } from './base/errors.ts';
export type { Problem, VerifyReport } from './base/problem.ts';
export type { Progress, TaskOptions } from './base/steps.ts';
export type { Device, Volume } from './device/device.ts';
export { MemoryVolume } from './device/memory-volume.ts';
export type * from './turns/types.ts';
export type * from './workspace/api.ts';
export { connectWorkspace, type ConnectOptions } from './protocol/binary/connect.ts';

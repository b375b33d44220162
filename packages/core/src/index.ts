// Errors and long calls
export { OffshootError, type ErrorCode } from './base/errors.ts';
export type { CacheStats } from './base/lru-cache.ts';
export type { Problem, VerifyReport } from './base/problem.ts';
export type { Progress, TaskOptions } from './base/steps.ts';

// Devices
export type { Device, Volume } from './device/device.ts';
export { MemoryDevice } from './device/memory-device.ts';
export { MemoryVolume } from './device/memory-volume.ts';

// Workspaces
export { connectWorkspace, type ConnectOptions } from './protocol/binary/connect.ts';
export type * from './turns/types.ts';
export type * from './workspace/api.ts';

// Keys and tool calls
export type * from './agentfs/async-api.ts';
export { recordCalls } from './agentfs/record-calls.ts';
export type {
  KvEntry,
  KvQuery,
  KvRecord,
  ToolCall,
  ToolCallLink,
  ToolCallQuery,
  ToolCallStats,
} from './agentfs/types.ts';

// Files
export type * from './fs/file-system.ts';
export type * from './fs/files.ts';
export { toFiles } from './fs/local-files.ts';
export { MemoryFileSystem } from './fs/memory-file-system.ts';
export type { Conflict, MergePlan } from './fs/merge.ts';
export {
  copyFiles,
  diffFiles,
  mergeFiles,
  toTarStream,
  type CopyFilesOptions,
} from './fs/trees.ts';
export type { TreeTarOptions } from './fs/write-tree-tar.ts';
export { walk, type WalkEntry } from './fs/walk.ts';

// Images
export type {
  AgentFsInfo,
  OverlayChange,
  QueryOptions,
  QueryResult,
  QueryValue,
} from './agentfs/types.ts';
export type {
  ByteRange,
  FileRevision,
  History,
  ImageCompactReport,
  ImageEngine,
  ImageFormat,
  ImageInfo,
  ImageOptions,
  ImageRecoverReport,
  Region,
  Version,
} from './fs/image.ts';
export type * from './inspect/api.ts';
export type { AnyImageInfo } from './inspect/formats.ts';
export { inspect, type InspectOptions } from './inspect/inspect.ts';
export type { LogEntry, LogEntryType, OrbitalInfo } from './orbital/types.ts';
export type { TcowInfo } from './tcow/types.ts';
export type { TrivialFsInfo } from './trivialfs/types.ts';
export { liveQuery, type LiveQuery, type LiveResult } from './workspace/live-query.ts';

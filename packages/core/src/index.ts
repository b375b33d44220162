export { OffshootError, type ErrorCode } from './base/errors.ts';
export type { Problem, VerifyReport } from './base/problem.ts';
export type { Progress, TaskOptions } from './base/steps.ts';
export type { Device, Volume } from './device/device.ts';
export { MemoryVolume } from './device/memory-volume.ts';
export type * from './turns/types.ts';
export type * from './workspace/api.ts';
export { connectWorkspace, type ConnectOptions } from './protocol/binary/connect.ts';
export type * from './agentfs/async-api.ts';
export { recordCalls } from './agentfs/record-calls.ts';
export type {
  AgentFsInfo,
  KvEntry,
  KvQuery,
  KvRecord,
  OverlayChange,
  QueryOptions,
  QueryResult,
  QueryValue,
  ToolCall,
  ToolCallLink,
  ToolCallQuery,
  ToolCallStats,
} from './agentfs/types.ts';
export type {
  ByteRange,
  FileRevision,
  History,
  ImageCompactReport,
  ImageEngine,
  ImageFormat,
  ImageInfo,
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
export type {
  Capabilities,
  CopyReport,
  DirectoryEntry,
  FileChange,
  FileStat,
  FileSystem,
  FileType,
  Loss,
} from './fs/file-system.ts';
export type * from './fs/files.ts';
export type { ByteSource, Metadata, SpecialFile, WriteOptions } from './fs/file-system.ts';
export { toFiles } from './fs/local-files.ts';
export { MemoryFileSystem } from './fs/memory-file-system.ts';
export type { Conflict, MergePlan } from './fs/merge.ts';
export { copyFiles, diffFiles, mergeFiles, openTar, toTarStream } from './fs/trees.ts';
export type { CopyFilesOptions } from './fs/trees.ts';
export { walk, type WalkEntry } from './fs/walk.ts';

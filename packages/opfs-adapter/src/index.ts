export { openBlob } from './blob-device.ts';
export type { WorkspaceEntry } from './catalogue.ts';
export { importWorkspace, type WorkspaceSource } from './import-workspace.ts';
export { openWorkspace } from './open-workspace.ts';
export { requestPersistence, storageStatus, type StorageStatus } from './storage-status.ts';
export type { FolderFile, WorkspaceOptions } from './worker-messages.ts';
export { deleteWorkspace, listWorkspaces } from './workspace-list.ts';
export { openVolume, type VolumeOptions } from './workspace-volume.ts';

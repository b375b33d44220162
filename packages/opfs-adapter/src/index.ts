export type { FolderFile } from './worker-messages.ts';
export { openBlob } from './blob-device.ts';
export type { StoredEntry as ImageEntry, StoredEntry as WorkspaceEntry } from './catalogue.ts';
export { importWorkspace, type WorkspaceSource } from './import-workspace.ts';
export { openWorkspace } from './open-workspace.ts';
export { requestPersistence, storageStatus, type StorageStatus } from './storage-status.ts';
export { deleteImage, deleteWorkspace, listImages, listWorkspaces } from './stored-list.ts';
export { openVolume, type VolumeOptions } from './stored-volume.ts';
export type { TabOptions, WorkspaceOptions } from './worker-messages.ts';

export { openDevice, type DeviceOptions } from './file-device.ts';
export { openVolume, type VolumeOptions } from './folder-volume.ts';
export { importWorkspace, type WorkspaceSource } from './import-workspace.ts';
export { openWorkspace, type WorkspaceOptions } from './open-workspace.ts';

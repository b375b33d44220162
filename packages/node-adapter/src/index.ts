export { openDevice, type DeviceOptions } from './file-device.ts';
export { openVolume, type VolumeOptions } from './folder-volume.ts';
export { importWorkspace, type WorkspaceSource } from './import-workspace.ts';
export { openWorkspace, type WorkspaceOptions } from './open-workspace.ts';
export type { ConnectOptions } from '@offshoot/core/protocol/binary/connect.ts';
export type * from '@offshoot/core/protocol/binary/cxdb-types.ts';
export { connectCxdb, connectWorkspace } from './connect-workspace.ts';
export {
  serveWorkspace,
  type ServeOptions,
  type WorkspaceServer,
} from './server/serve-workspace.ts';
export { openFolder, type FolderOptions } from './folder-file-system.ts';
export { createImage, deleteImage, importImage, inspectImage, openImage } from './images.ts';
export { recoverImage, recoverWorkspace } from './recover.ts';

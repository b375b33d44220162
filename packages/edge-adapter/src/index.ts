export { hasToken, tokenOf } from '@offshoot/core/protocol/binary/handshake.ts';
export type { WorkspaceSource } from './import-workspace.ts';
export { exportAgentFs, importAgentFs, openAgentFs } from './object-agent-fs.ts';
export { openVolume, type VolumeOptions } from './object-volume.ts';
export type { ObjectStorage } from './runtime.ts';
export { WorkspaceObject } from './workspace-object.ts';

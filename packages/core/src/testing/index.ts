export type { ConformanceCase } from './conformance-case.ts';
export { CrashingVolume } from './crashing-volume.ts';
export { deviceConformance, readOnlyDeviceConformance } from './device-conformance.ts';
export { volumeConformance, type VolumeOpener } from './volume-conformance.ts';
export { fileSystemConformance, readOnlyFileSystemConformance } from './file-system-conformance.ts';
export { expectSameTree } from './file-tree.ts';

import type { AgentFsImage } from '../agentfs/types.ts';
import type { StoreOptions } from '../turns/types.ts';
import { STATE_DATABASE, STATE_WAL } from './file-names.ts';
import type { OptionalDevices } from './optional-devices.ts';

/** The database of a workspace's keys and tool calls. */
export type StateEngine = Pick<AgentFsImage, 'kv' | 'tools' | 'batch' | 'copyTo' | 'close'> &
  Partial<Pick<AgentFsImage, 'verify' | 'compact' | 'freeze'>>;

/** Where that database is. A platform with a SQLite of its own passes one. */
export interface StateSource {
  exists(): boolean;
  /** Creates it if need be. */
  open(): Promise<StateEngine>;
}

export function stateOnVolume(
  devices: OptionalDevices,
  options: Pick<StoreOptions, 'durability'> & { readOnly: boolean },
): StateSource {
  return {
    exists: () => devices.has(STATE_DATABASE),
    async open() {
      const { openAgentFs } = await import('../agentfs/image.ts');
      return devices.openEngine([STATE_DATABASE, STATE_WAL], (device, wal) =>
        openAgentFs(device, { ...options, name: STATE_DATABASE, wal }),
      );
    },
  };
}

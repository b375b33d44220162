import { FILES_IMAGE, STATE_DATABASE, STORE_FILE_NAMES } from '../turns/file-names.ts';

// Each is made by the first write that needs it.
export { FILES_IMAGE, STATE_DATABASE };
export const STATE_WAL = 'offshoot/state.db-wal';

export const WORKSPACE_FILE_NAMES: readonly string[] = [
  ...STORE_FILE_NAMES,
  FILES_IMAGE,
  STATE_DATABASE,
  STATE_WAL,
];

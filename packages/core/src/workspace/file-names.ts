import { STORE_FILE_NAMES } from '../turns/file-names.ts';

/** The Orbital image of all contexts' files. It is made by the first write to one. */
export const FILES_IMAGE = 'offshoot/files.orb';
/** The AgentFS database of keys and tool calls, and its log. They are made by the first write too. */
export const STATE_DATABASE = 'offshoot/state.db';
export const STATE_WAL = 'offshoot/state.db-wal';

export const WORKSPACE_FILE_NAMES: readonly string[] = [
  ...STORE_FILE_NAMES,
  FILES_IMAGE,
  STATE_DATABASE,
  STATE_WAL,
];

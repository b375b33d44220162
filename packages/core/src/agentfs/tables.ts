/** The statements that make each table, with its indexes. Those named `offshoot_` are extensions. */
export const TABLES = {
  fs_config: ['CREATE TABLE fs_config (key TEXT PRIMARY KEY, value TEXT NOT NULL)'],
  fs_inode: [
    `CREATE TABLE fs_inode (
  ino INTEGER PRIMARY KEY AUTOINCREMENT,
  mode INTEGER NOT NULL,
  nlink INTEGER NOT NULL DEFAULT 0,
  uid INTEGER NOT NULL DEFAULT 0,
  gid INTEGER NOT NULL DEFAULT 0,
  size INTEGER NOT NULL DEFAULT 0,
  atime INTEGER NOT NULL,
  mtime INTEGER NOT NULL,
  ctime INTEGER NOT NULL,
  rdev INTEGER NOT NULL DEFAULT 0,
  atime_nsec INTEGER NOT NULL DEFAULT 0,
  mtime_nsec INTEGER NOT NULL DEFAULT 0,
  ctime_nsec INTEGER NOT NULL DEFAULT 0
)`,
  ],
  fs_dentry: [
    `CREATE TABLE fs_dentry (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  parent_ino INTEGER NOT NULL,
  ino INTEGER NOT NULL,
  UNIQUE(parent_ino, name)
)`,
    'CREATE INDEX idx_fs_dentry_parent ON fs_dentry(parent_ino, name)',
  ],
  fs_data: [
    `CREATE TABLE fs_data (
  ino INTEGER NOT NULL,
  chunk_index INTEGER NOT NULL,
  data BLOB NOT NULL,
  PRIMARY KEY (ino, chunk_index)
)`,
  ],
  fs_symlink: ['CREATE TABLE fs_symlink (ino INTEGER PRIMARY KEY, target TEXT NOT NULL)'],
  fs_whiteout: [
    `CREATE TABLE fs_whiteout (
  path TEXT PRIMARY KEY,
  parent_path TEXT NOT NULL,
  created_at INTEGER NOT NULL
)`,
    'CREATE INDEX idx_fs_whiteout_parent ON fs_whiteout(parent_path)',
  ],
  fs_origin: ['CREATE TABLE fs_origin (delta_ino INTEGER PRIMARY KEY, base_ino INTEGER NOT NULL)'],
  kv_store: [
    `CREATE TABLE kv_store (
  key TEXT PRIMARY KEY,
  value TEXT NOT NULL,
  created_at INTEGER DEFAULT (unixepoch()),
  updated_at INTEGER DEFAULT (unixepoch())
)`,
    'CREATE INDEX idx_kv_store_created_at ON kv_store(created_at)',
  ],
  // agentfs-sdk needs `status`, and room for NULL in the last two columns.
  tool_calls: [
    `CREATE TABLE tool_calls (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  parameters TEXT,
  result TEXT,
  error TEXT,
  status TEXT NOT NULL DEFAULT 'pending',
  started_at INTEGER NOT NULL,
  completed_at INTEGER,
  duration_ms INTEGER
)`,
    'CREATE INDEX idx_tool_calls_name ON tool_calls(name)',
    'CREATE INDEX idx_tool_calls_started_at ON tool_calls(started_at)',
  ],
  offshoot_pending_calls: [
    `CREATE TABLE offshoot_pending_calls (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  parameters TEXT,
  started_at INTEGER NOT NULL,
  started_ms INTEGER NOT NULL,
  context_id INTEGER,
  turn_id INTEGER
)`,
  ],
  offshoot_call_details: [
    `CREATE TABLE offshoot_call_details (
  id INTEGER PRIMARY KEY,
  started_ms INTEGER NOT NULL,
  completed_ms INTEGER NOT NULL,
  context_id INTEGER,
  turn_id INTEGER,
  returned_nothing INTEGER NOT NULL
)`,
    'CREATE INDEX idx_offshoot_call_context ON offshoot_call_details(context_id)',
    'CREATE INDEX idx_offshoot_call_turn ON offshoot_call_details(turn_id)',
  ],
  offshoot_covered: ['CREATE TABLE offshoot_covered (path TEXT PRIMARY KEY)'],
} as const;

export type Table = keyof typeof TABLES;

/** What a new database starts with. */
export const SPECIFIED_TABLES = /* @__PURE__ */ (Object.keys(TABLES) as Table[]).filter(
  (table) => !table.startsWith('offshoot_'),
);

/** The columns of `fs_inode` that later versions added. */
export const LATER_INODE_COLUMNS = ['nlink', 'rdev', 'atime_nsec', 'mtime_nsec', 'ctime_nsec'];

/** What a table has in every version and dialect. One that lacks any is some other program's. */
export const REQUIRED_COLUMNS: Partial<Record<Table, string[]>> = {
  fs_config: ['key', 'value'],
  fs_inode: ['ino', 'mode', 'uid', 'gid', 'size', 'atime', 'mtime', 'ctime'],
  fs_dentry: ['name', 'parent_ino', 'ino'],
  fs_data: ['ino', 'data'],
  fs_symlink: ['ino', 'target'],
  fs_whiteout: ['path', 'created_at'],
  fs_origin: ['delta_ino', 'base_ino'],
  kv_store: ['key', 'value', 'created_at', 'updated_at'],
  tool_calls: 'id name parameters result error started_at completed_at duration_ms'.split(' '),
};

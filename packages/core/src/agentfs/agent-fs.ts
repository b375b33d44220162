import { DriverFileSystem } from '../fs/driver-file-system.ts';
import type { Database } from './database.ts';
import { AgentFsDriver } from './driver.ts';
import { STATUS } from './find-calls.ts';
import { isType } from './inode.ts';
import { KeyValues } from './key-value.ts';
import { Marks } from './overlay/marks.ts';
import { recordedChanges } from './overlay/recorded-changes.ts';
import { ToolCalls } from './tool-log.ts';
import type { AgentFs, AgentFsSummary, KeyValueStore, OverlayChange, ToolLog } from './types.ts';
import { upgrade } from './upgrade.ts';

export const DEFAULT_NAME = 'The database';

/** All of AgentFS that needs nothing but SQL. */
export class SqlAgentFs extends DriverFileSystem implements AgentFs {
  readonly kv: KeyValueStore;
  readonly tools: ToolLog;
  /** @internal */
  declare readonly driver: AgentFsDriver;

  constructor(db: Database) {
    super(new AgentFsDriver(db));
    this.kv = new KeyValues(db);
    this.tools = new ToolCalls(db);
  }

  summary(): AgentFsSummary {
    const { db } = this.driver;
    const { version, chunkSize, tables } = db.schema;
    const [[entries, directories, contentBytes]] = db.run(
      `SELECT count(*), total(${isType('directory')}), total(i.size * (${isType('file')}))
       FROM fs_dentry d CROSS JOIN fs_inode i ON i.ino = d.ino`,
    ) as [[number, number, number]];
    const started = db.count('offshoot_pending_calls');
    const loggedAsPending = db.schema.has('tool_calls')
      ? (db.value(`SELECT count(*) FROM tool_calls c WHERE ${STATUS} = 'pending'`) as number)
      : 0;
    return {
      schemaVersion: version,
      ...(version !== '0.0' && { chunkSize }),
      files: entries - directories,
      directories,
      contentBytes,
      keys: db.count('kv_store'),
      toolCalls: db.count('tool_calls') + started,
      pendingToolCalls: loggedAsPending + started,
      whiteouts: db.count('fs_whiteout'),
      isOverlay: new Marks(db).isOverlay(),
      tables: [...tables],
    };
  }

  changes(): OverlayChange[] {
    return recordedChanges(this.driver);
  }

  upgrade(): boolean {
    return upgrade(this.driver.db);
  }
}

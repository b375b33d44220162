import { reportOf, type VerifyReport } from '../base/problem.ts';
import type { TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { readOnlyError } from '../device/guarded-device.ts';
import type { ByteRange, ImageCompactReport, Region } from '../fs/image.ts';
import { SqlAgentFs } from './agent-fs.ts';
import { openFile, type OpenFile } from './open-file.ts';
import { ENTRY_RULES } from './rules.ts';
import type { FrozenDatabase } from './sqlite/frozen-database.ts';
import { mapPages } from './sqlite/page-map.ts';
import { Queries } from './sqlite/query.ts';
import type {
  AgentFsImage,
  AgentFsImageOptions,
  AgentFsInfo,
  QueryOptions,
  QueryResult,
} from './types.ts';
import { breaches, verifyDatabase } from './verify.ts';

/**
 * Opens the AgentFS on a device, or creates one on an empty device. SQLite is fetched by the first
 * call. Closing the image closes its devices; a failure to open does not.
 *
 * ```ts
 * const agent = await openAgentFs(await volume.open('agent.db', { create: true }), {
 *   wal: await volume.open('agent.db-wal', { create: true }),
 * });
 * ```
 */
export async function openAgentFs(
  device: Device,
  options: AgentFsImageOptions = {},
): Promise<AgentFsImage> {
  return new Image(await openFile(device, options));
}

class Image extends SqlAgentFs implements AgentFsImage {
  readonly format = 'agentfs';
  readonly #open: OpenFile;
  readonly #queries: Queries;

  constructor(open: OpenFile) {
    super(open.db);
    this.#open = open;
    this.#queries = new Queries(open.live.file.sql);
  }

  info(): AgentFsInfo {
    const { db, live, device, wal, problems } = this.#open;
    const { file } = live;
    return {
      format: this.format,
      ...this.summary(),
      sizeBytes: device.size,
      readOnly: this.readOnly,
      problems: [...problems, ...ENTRY_RULES.flatMap((rule) => breaches(db, rule))],
      pageSize: file.setting('page_size'),
      pages: file.setting('page_count'),
      freePages: file.setting('freelist_count'),
      walBytes: wal?.size ?? 0,
    };
  }

  regions(): Region[] {
    const { live, device } = this.#open;
    return mapPages(live.file.sql, live.file.setting('page_size'), device.size);
  }

  /** Chunks share their pages with other rows, and move as the tables change. */
  locate(path: string): ByteRange[] {
    this.find('locate', path, true);
    return [];
  }

  async verify(options?: TaskOptions): Promise<VerifyReport> {
    const { db, live, problems } = this.#open;
    const frozen = live.freeze();
    try {
      const found = await verifyDatabase(db, options, (query, pace) => frozen.run(query, pace));
      return reportOf([...problems, ...found]);
    } finally {
      frozen.close();
    }
  }

  async query(statement: string, options?: QueryOptions): Promise<QueryResult> {
    this.#open.db.checkOutsideBatch('query');
    return this.#queries.run(statement, options);
  }

  async compact(options?: TaskOptions): Promise<ImageCompactReport> {
    this.#checkWritable('compact');
    return this.#open.live.compact(options);
  }

  checkpoint(): void {
    this.#checkWritable('checkpoint');
    this.#open.live.checkpoint();
  }

  copyTo(target: Device): void {
    this.#open.db.checkOutsideBatch('copyTo');
    this.#open.live.file.copyTo(target);
  }

  freeze(): FrozenDatabase {
    return this.#open.live.freeze();
  }

  flush(): void {
    const { db, live, wal } = this.#open;
    live.file.sql.checkOpen();
    if (db.readOnly) return;
    if (wal) live.file.flush();
    else this.checkpoint();
  }

  close(): void {
    const { db, live, device, wal } = this.#open;
    const { sql } = live.file;
    if (!sql.isOpen) return;
    db.checkOutsideBatch('close');
    try {
      if (!db.readOnly) live.checkpoint();
    } finally {
      sql.close();
      try {
        wal?.close();
      } finally {
        device.close();
      }
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #checkWritable(call: string): void {
    const { db } = this.#open;
    if (db.readOnly) throw readOnlyError(db.name);
    db.checkOutsideBatch(call);
  }
}

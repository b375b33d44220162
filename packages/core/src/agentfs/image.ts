import { reportOf, type VerifyReport } from '../base/problem.ts';
import { runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { readOnlyError } from '../device/guarded-device.ts';
import type { ByteRange, ImageCompactReport, Region } from '../fs/image.ts';
import { SqlAgentFs } from './agent-fs.ts';
import { openFile, type OpenFile } from './open-file.ts';
import { ENTRY_RULES } from './rules.ts';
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
    this.#queries = new Queries(open.file.sql);
  }

  info(): AgentFsInfo {
    const { db, file, device, wal, problems } = this.#open;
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
    const { file, device } = this.#open;
    return mapPages(file.sql, file.setting('page_size'), device.size);
  }

  /** Chunks share their pages with other rows, and move as the tables change. */
  locate(path: string): ByteRange[] {
    this.find('locate', path, true);
    return [];
  }

  async verify(options?: TaskOptions): Promise<VerifyReport> {
    const { db, problems } = this.#open;
    return reportOf([...problems, ...(await runSteps(verifyDatabase(db), options))]);
  }

  async query(statement: string, options?: QueryOptions): Promise<QueryResult> {
    this.#open.db.checkOutsideBatch('query');
    return this.#queries.run(statement, options);
  }

  compact(options?: TaskOptions): Promise<ImageCompactReport> {
    return runSteps(this.#compact(), options);
  }

  checkpoint(): void {
    this.#checkWritable('checkpoint');
    this.#open.file.checkpoint();
  }

  copyTo(target: Device): void {
    this.#open.db.checkOutsideBatch('copyTo');
    this.#open.file.copyTo(target);
  }

  flush(): void {
    const { db, file, wal } = this.#open;
    file.sql.checkOpen();
    if (db.readOnly) return;
    if (wal) file.flush();
    else this.checkpoint();
  }

  close(): void {
    const { db, file, device, wal } = this.#open;
    if (!file.sql.isOpen) return;
    db.checkOutsideBatch('close');
    try {
      if (!db.readOnly) file.checkpoint();
    } finally {
      file.sql.close();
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

  *#compact(): Steps<ImageCompactReport> {
    const { file, device } = this.#open;
    this.#checkWritable('compact');
    // The old log would otherwise lie beside the new pages.
    file.checkpoint();
    const bytesBefore = device.size;
    yield { phase: 'Compacting', done: 0, total: bytesBefore };
    file.rewrite();
    return { bytesBefore, bytesAfter: device.size };
  }

  #checkWritable(call: string): void {
    const { db } = this.#open;
    if (db.readOnly) throw readOnlyError(db.name);
    db.checkOutsideBatch(call);
  }
}

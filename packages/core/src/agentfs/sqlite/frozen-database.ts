import { pacer, type Pace, type TaskOptions } from '../../base/steps.ts';
import type { Device } from '../../device/device.ts';
import { fixedView } from '../../device/fixed-view.ts';
import type { FrozenCopy } from '../../device/frozen-copy.ts';
import type { SqlRow } from '../sql.ts';
import { DatabaseFile } from './database-file.ts';
import { runPausing } from './run-pausing.ts';

/** A copy writes its whole cache at the end, in one step. */
const COPYING_CACHE_KIB = 2048;

/**
 * A database as it was at one moment. Long statements run on it in a SQLite instance of their own,
 * so that the live one can be read and written while they pause.
 */
export class FrozenDatabase {
  readonly #name: string;
  readonly #main: FrozenCopy;
  readonly #log: FrozenCopy;
  #file: DatabaseFile | undefined;

  constructor(name: string, main: FrozenCopy, log: FrozenCopy) {
    this.#name = name;
    this.#main = main;
    this.#log = log;
  }

  async run(text: string, pace: Pace): Promise<SqlRow[]> {
    return runPausing((await this.#open()).sql, text, pace);
  }

  /** Fills an empty device, without flushing it. The copy holds nothing that was deleted. */
  async copyTo(target: Device, task?: TaskOptions): Promise<void> {
    const { sql } = await this.#open();
    const [step, total] = [pacer(task), this.#main.size + this.#log.size];
    const pace = (): Promise<void> | undefined =>
      step({ phase: 'Copying the database', done: Math.min(target.size, total), total });
    await pace();
    sql.run(`PRAGMA cache_size = -${COPYING_CACHE_KIB}`);
    sql.run('PRAGMA synchronous = OFF');
    const copy = sql.engine.vfs.attach('copy', target);
    await runPausing(sql, "VACUUM INTO 'copy'", pace);
    copy.drain();
  }

  close(): void {
    this.#file?.sql.close();
    this.#main.close();
    this.#log.close();
  }

  async #open(): Promise<DatabaseFile> {
    const [main, log] = [
      fixedView(this.#main, this.#main.size),
      fixedView(this.#log, this.#log.size),
    ];
    return (this.#file ??= await DatabaseFile.open(main, {
      name: this.#name,
      readOnly: true,
      log,
    }));
  }
}

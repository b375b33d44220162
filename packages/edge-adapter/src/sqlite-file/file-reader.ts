import { isSqlite } from '@offshoot/core/agentfs/detect.ts';
import { checkLog, isLog } from '@offshoot/core/agentfs/sqlite/check-log.ts';
import { FRAME, HEADER as LOG } from '@offshoot/core/agentfs/sqlite/log-format.ts';
import { equalBytes, viewOf } from '@offshoot/core/base/bytes.ts';
import { messageOf, OffshootError } from '@offshoot/core/base/errors.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import { finish } from '@offshoot/core/base/steps.ts';
import { readRange, type Device } from '@offshoot/core/device/device.ts';
import {
  HEADER,
  localBytes,
  PAGE,
  PAGE_NUMBER_BYTES,
  PageType,
  UTF8,
  type Value,
} from './layout.ts';
import { decodeRecord, readVarint, take } from './record.ts';

const PAGE_SIZES = [512, 1024, 2048, 4096, 8192, 16_384, 32_768, 65_536];
/** Well over what a Durable Object takes, so that its own refusal is the one that is seen. */
const MOST_ROW_BYTES = 8 * MIB;

export interface Row {
  rowId: bigint;
  values: Value[];
}

/** Reads the tables of a SQLite file without SQLite, since workerd can open none but its own. */
export class FileReader {
  readonly #device: Device;
  readonly #log: Device | undefined;
  readonly #name: string;
  readonly #pageBytes: number;
  readonly #usableBytes: number;
  /** Where the `-wal` file has a newer copy of a page. */
  readonly #logged = new Map<number, number>();
  /** A page belongs to one tree and comes once in it, which bounds the work on a damaged file. */
  readonly #seen = new Set<number>();

  constructor(device: Device, log: Device | undefined, name: string) {
    this.#device = device;
    this.#log = log;
    this.#name = name;
    const header = viewOf(readRange(device, 0, HEADER.bytes));
    if (
      !isSqlite(device) ||
      header.byteLength < HEADER.bytes ||
      header.getUint32(HEADER.textEncoding) > UTF8
    ) {
      throw new OffshootError(
        'EFORMAT',
        `${name} is not an AgentFS: it is no SQLite database in UTF-8.`,
      );
    }
    const stated = header.getUint16(HEADER.pageSize);
    this.#pageBytes = stated === 1 ? 65_536 : stated;
    if (!PAGE_SIZES.includes(this.#pageBytes)) throw this.#damage(`its page size is ${stated}`);
    this.#usableBytes = this.#pageBytes - header.getUint8(HEADER.reservedBytes);
    if (log && isLog(log)) this.#mapLog(log);
  }

  /** A table's rows by row id. The schema's root is page 1. Each table can be read once. */
  *rows(root: number): Generator<Row, void> {
    const stack = [root];
    for (let number = stack.pop(); number !== undefined; number = stack.pop()) {
      try {
        const page = this.#page(number);
        const [view, start] = [viewOf(page), number === 1 ? HEADER.bytes : 0];
        const isLeaf = page[start] === PageType.tableLeaf;
        if (!isLeaf && page[start] !== PageType.tableInterior)
          throw new Error('it is no part of a table');
        const pointers = start + (isLeaf ? PAGE.leafBytes : PAGE.interiorBytes);
        const length = view.getUint16(start + PAGE.cellCount);
        const cells = Array.from({ length }, (_, index) => view.getUint16(pointers + index * 2));
        if (isLeaf) for (const at of cells) yield this.#row(page, at);
        else
          stack.push(
            view.getUint32(start + PAGE.rightChild),
            ...cells.map((at) => view.getUint32(at)).reverse(),
          );
      } catch (error) {
        throw error instanceof OffshootError
          ? error
          : this.#damage(`in page ${number}, ${messageOf(error)}`);
      }
    }
  }

  #row(page: Uint8Array, at: number): Row {
    const cursor = { bytes: page, at };
    const [size, rowId] = [Number(readVarint(cursor)), readVarint(cursor)];
    if (size > MOST_ROW_BYTES) {
      throw new OffshootError(
        'ELIMIT',
        `${this.#name} has a row of ${size} bytes. A Durable Object takes 2 MB.`,
      );
    }
    const payload = new Uint8Array(size);
    let filled = localBytes(size, this.#usableBytes, true);
    payload.set(take(cursor, filled));
    for (let link = page.subarray(cursor.at); filled < size;) {
      link = this.#page(viewOf(link).getUint32(0));
      const piece = link.subarray(
        PAGE_NUMBER_BYTES,
        Math.min(this.#usableBytes, PAGE_NUMBER_BYTES + size - filled),
      );
      payload.set(piece, filled);
      filled += piece.length;
    }
    return { rowId, values: decodeRecord(payload) };
  }

  #page(number: number): Uint8Array {
    if (!(number >= 1) || this.#seen.has(number))
      throw new Error(`a link to page ${number} is wrong`);
    this.#seen.add(number);
    const loggedAt = this.#logged.get(number);
    const page =
      this.#log && loggedAt !== undefined
        ? readRange(this.#log, loggedAt, this.#pageBytes)
        : readRange(this.#device, (number - 1) * this.#pageBytes, this.#pageBytes);
    if (page.length < this.#pageBytes) throw new Error(`the file ends before page ${number}`);
    return page;
  }

  #mapLog(log: Device): void {
    const problem = finish(checkLog(log, this.#device, `${this.#name}-wal`));
    if (problem?.severity === 'error') throw new OffshootError('ECORRUPT', problem.message);
    const salt = readRange(log, LOG.salt, LOG.checksum - LOG.salt);
    const [frameBytes, committedEnd] = [FRAME.bytes + this.#pageBytes, problem?.offset ?? log.size];
    for (let at = LOG.bytes; at + frameBytes <= committedEnd; at += frameBytes) {
      const frame = readRange(log, at, FRAME.checksum);
      if (!equalBytes(frame.subarray(FRAME.salt), salt)) return;
      this.#logged.set(viewOf(frame).getUint32(0), at + FRAME.bytes);
    }
  }

  #damage(finding: string): OffshootError {
    return new OffshootError(
      'ECORRUPT',
      `${this.#name} is damaged: ${finding}. \`offshoot recover\` copies what is whole to a new file.`,
    );
  }
}

import { concatBytes, toUtf8, viewOf } from '@offshoot/core/base/bytes.ts';
import { KIB } from '@offshoot/core/base/limits.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import type { Row } from './file-reader.ts';
import {
  HEADER,
  localBytes,
  MAGIC,
  PAGE,
  PAGE_NUMBER_BYTES,
  PageType,
  UTF8,
  type Value,
} from './layout.ts';
import { encodeRecord, varint } from './record.ts';

const PAGE_BYTES = 4 * KIB;
/** SQLite keeps its locks in the page that starts at 1 GiB, and so stores nothing there. */
const LOCK_PAGE = 2 ** 30 / PAGE_BYTES + 1;
const POINTER_BYTES = 2;
/** File format 1 for reading and writing, no reserved bytes, and the three fixed payload fractions. */
const FIXED_FIELDS = [1, 1, 0, 64, 32, 32];
const SCHEMA_FORMAT = 4;

interface Cell {
  /** The page of all that sorts before it. Absent in a leaf. */
  child?: number;
  body: Uint8Array;
  /** A row stays in its leaf, and this stands for it above. Any other cell moves up itself. */
  key?: Uint8Array;
}

/** The last page of one level of a tree, which is not written yet. */
interface OpenPage {
  type: number;
  cells: Cell[];
  rightChild?: number;
}

function sizeOf({ child, body }: Cell): number {
  return POINTER_BYTES + (child === undefined ? 0 : PAGE_NUMBER_BYTES) + body.length;
}

/** Writes a SQLite file without SQLite, from rows and keys that come in their order. */
export class FileWriter {
  readonly #device: Device;
  /** Page 1 is the schema's, which comes last. */
  #pageCount = 1;

  constructor(device: Device) {
    this.#device = device;
  }

  /** Returns the root page. */
  addTable(rows: Iterable<Row>): number {
    return this.#writePage(
      this.#build(this.#rowCells(rows), PageType.tableLeaf, PageType.tableInterior),
    );
  }

  /** Each key ends with its row's id. Returns the root page. */
  addIndex(keys: Iterable<Value[]>): number {
    return this.#writePage(
      this.#build(this.#keyCells(keys), PageType.indexLeaf, PageType.indexInterior),
    );
  }

  /** Takes the rows of `sqlite_master`. */
  finish(schema: Value[][]): void {
    const rows = schema.map((values, index) => ({ rowId: BigInt(index + 1), values }));
    let root = this.#build(this.#rowCells(rows), PageType.tableLeaf, PageType.tableInterior);
    if (
      root.cells.reduce((sum, cell) => sum + sizeOf(cell), HEADER.bytes + PAGE.interiorBytes) >
      PAGE_BYTES
    ) {
      // Only page 1 may have a child and no cell, for just this case.
      root = { type: PageType.tableInterior, cells: [], rightChild: this.#writePage(root) };
    }
    const page = layOut(root, HEADER.bytes);
    const view = viewOf(page);
    page.set(toUtf8(MAGIC));
    view.setUint16(HEADER.pageSize, PAGE_BYTES);
    page.set(FIXED_FIELDS, HEADER.versions);
    for (const at of [HEADER.changeCounter, HEADER.validFor, HEADER.schemaCookie])
      view.setUint32(at, 1);
    view.setUint32(HEADER.pageCount, this.#pageCount);
    view.setUint32(HEADER.schemaFormat, SCHEMA_FORMAT);
    view.setUint32(HEADER.textEncoding, UTF8);
    this.#device.write(page, 0);
    this.#device.flush();
  }

  *#rowCells(rows: Iterable<Row>): Generator<Cell, void> {
    for (const { rowId, values } of rows) {
      const [payload, key] = [encodeRecord(values), varint(rowId)];
      yield { key, body: concatBytes([varint(payload.length), key, this.#spill(payload, true)]) };
    }
  }

  *#keyCells(keys: Iterable<Value[]>): Generator<Cell, void> {
    for (const values of keys) {
      const payload = encodeRecord(values);
      yield { body: concatBytes([varint(payload.length), this.#spill(payload, false)]) };
    }
  }

  /** Writes the overflow pages from the last to the first, and gives what stays in the cell. */
  #spill(payload: Uint8Array, isTable: boolean): Uint8Array {
    const local = localBytes(payload.length, PAGE_BYTES, isTable);
    if (local === payload.length) return payload;
    const [link, room] = [new Uint8Array(PAGE_NUMBER_BYTES), PAGE_BYTES - PAGE_NUMBER_BYTES];
    for (
      let at = local + Math.floor((payload.length - local - 1) / room) * room;
      at >= local;
      at -= room
    ) {
      const page = new Uint8Array(PAGE_BYTES);
      page.set(link);
      page.set(payload.subarray(at, at + room), PAGE_NUMBER_BYTES);
      viewOf(link).setUint32(0, this.#append(page));
    }
    return concatBytes([payload.subarray(0, local), link]);
  }

  /** Writes one level, then those above it, and returns the root unwritten. */
  #build(cells: Iterable<Cell>, type: number, typeAbove: number, rightChild?: number): OpenPage {
    const room = PAGE_BYTES - (rightChild === undefined ? PAGE.leafBytes : PAGE.interiorBytes);
    const dividers: Cell[] = [];
    let [open, used]: [Cell[], number] = [[], 0];
    for (const cell of cells) {
      const last = open.at(-1);
      if (last && used + sizeOf(cell) > room) {
        const full = { type, cells: last.key ? open : open.slice(0, -1), rightChild: last.child };
        dividers.push({ child: this.#writePage(full), body: last.key ?? last.body });
        [open, used] = [[], 0];
      }
      open.push(cell);
      used += sizeOf(cell);
    }
    const page = { type, cells: open, rightChild };
    return dividers.length === 0
      ? page
      : this.#build(dividers, typeAbove, typeAbove, this.#writePage(page));
  }

  #writePage(page: OpenPage): number {
    return this.#append(layOut(page, 0));
  }

  #append(page: Uint8Array): number {
    if (++this.#pageCount === LOCK_PAGE) this.#pageCount++;
    this.#device.write(page, (this.#pageCount - 1) * PAGE_BYTES);
    return this.#pageCount;
  }
}

function layOut({ type, cells, rightChild }: OpenPage, start: number): Uint8Array {
  const page = new Uint8Array(PAGE_BYTES);
  const view = viewOf(page);
  const pointers = start + (rightChild === undefined ? PAGE.leafBytes : PAGE.interiorBytes);
  let at = PAGE_BYTES;
  cells.forEach(({ child, body }, index) => {
    page.set(body, (at -= body.length));
    if (child !== undefined) view.setUint32((at -= PAGE_NUMBER_BYTES), child);
    view.setUint16(pointers + index * POINTER_BYTES, at);
  });
  view.setUint8(start, type);
  view.setUint16(start + PAGE.cellCount, cells.length);
  view.setUint16(start + PAGE.contentStart, at);
  if (rightChild !== undefined) view.setUint32(start + PAGE.rightChild, rightChild);
  return page;
}

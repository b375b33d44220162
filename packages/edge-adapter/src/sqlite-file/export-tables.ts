import type { SqlRow } from '@offshoot/core/agentfs/sql.ts';
import { toUtf8 } from '@offshoot/core/base/bytes.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import type { ObjectSql } from '../object-sql.ts';
import type { Row } from './file-reader.ts';
import { FileWriter } from './file-writer.ts';
import { quoted, type Value } from './layout.ts';

const SEQUENCES = 'sqlite_sequence';

type Entry = [type: string, name: string, table: string, statement: string | null];
type IndexColumn = [
  rank: number,
  id: number,
  name: string | null,
  isDescending: number,
  collation: string,
  isKey: number,
];

/** The column that is the row id, and so is stored as NULL; or -1. */
export function rowIdColumn(sql: ObjectSql, table: string): number {
  const keys = sql.run(`PRAGMA table_info(${quoted(table)})`).filter((column) => column[5] !== 0);
  const [key] = keys;
  return key && keys.length === 1 && /^integer$/i.test(String(key[2])) ? Number(key[0]) : -1;
}

/** JavaScript would round large integers, and mend text that is not UTF-8. */
function exactly(column: string): string {
  return `typeof(${column}), CASE typeof(${column}) WHEN 'integer' THEN CAST(${column} AS TEXT)
    WHEN 'text' THEN CAST(${column} AS BLOB) ELSE ${column} END`;
}

function toValues(row: SqlRow): Value[] {
  return Array.from({ length: row.length / 2 }, (_, index) => {
    const [type, value] = [row[index * 2], row[index * 2 + 1]];
    if (type === 'integer') return BigInt(value as string);
    return type === 'text' ? { text: value as Uint8Array } : (value as Value);
  });
}

function* rowsOf(sql: ObjectSql, table: string, where: string): Generator<Row, void> {
  const columns = ['rowid', ...sql.columns(`SELECT * FROM ${quoted(table)} LIMIT 0`).map(quoted)];
  const alias = table === SEQUENCES ? -1 : rowIdColumn(sql, table);
  const query = `SELECT ${columns.map(exactly).join()} FROM ${quoted(table)} WHERE ${where} ORDER BY rowid`;
  for (const row of sql.rows(query)) {
    const [rowId, ...values] = toValues(row);
    yield { rowId: rowId as bigint, values: alias < 0 ? values : values.with(alias, null) };
  }
}

function* keysOf(sql: ObjectSql, table: string, index: string): Generator<Value[], void> {
  const columns = sql.run(`PRAGMA index_xinfo(${quoted(index)})`) as IndexColumn[];
  const names = columns.map(([, , name]) => (name === null ? 'rowid' : quoted(name)));
  const order = columns.map(
    ([, , , isDescending, collation], at) =>
      `${names[at] ?? ''} COLLATE ${quoted(collation)} ${isDescending ? 'DESC' : 'ASC'}`,
  );
  const query = `SELECT ${names.map(exactly).join()} FROM ${quoted(table)} ORDER BY ${order.join()}`;
  for (const row of sql.rows(query)) yield toValues(row);
}

/** An index on plain columns of all rows. Any other holds no data, and is left out. */
export function isPlainIndex(statement: string): boolean {
  return /^CREATE INDEX[\w\s"]+\([\w\s",]+\)\s*$/i.test(statement);
}

/** Writes some of an object's tables, with their indexes, as a SQLite file. */
export function exportTables(sql: ObjectSql, tables: readonly string[], device: Device): void {
  if (device.size > 0) throw new OffshootError('EEXIST', 'The device to export to is not empty.');
  const all = sql.run(
    'SELECT type, name, tbl_name, sql FROM sqlite_master ORDER BY rowid',
  ) as Entry[];
  const entries = all.filter(
    ([type, , table, statement]) =>
      (tables.includes(table) || table === SEQUENCES) &&
      (type === 'table' || (type === 'index' && (statement === null || isPlainIndex(statement)))),
  );
  const writer = new FileWriter(device);
  const ownSequences = `name IN (${tables.map((table) => `'${table}'`).join()})`;
  const text = (value: string | null): Value => (value === null ? null : { text: toUtf8(value) });
  writer.finish(
    entries.map(([type, name, table, statement]) => {
      const root =
        type === 'table'
          ? writer.addTable(rowsOf(sql, table, table === SEQUENCES ? ownSequences : '1'))
          : writer.addIndex(keysOf(sql, table, name));
      return [text(type), text(name), text(table), BigInt(root), text(statement)];
    }),
  );
}

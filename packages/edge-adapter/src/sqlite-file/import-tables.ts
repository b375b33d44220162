import type { SqlValue } from '@offshoot/core/agentfs/sql.ts';
import { fromUtf8 } from '@offshoot/core/base/bytes.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { ObjectSql } from '../object-sql.ts';
import { isPlainIndex, rowIdColumn } from './export-tables.ts';
import type { FileReader, Row } from './file-reader.ts';
import { quoted, type Value } from './layout.ts';

interface Entry {
  type: string;
  name: string;
  table: string;
  root: number;
  statement: string;
}

function textOf(value: Value | undefined): string {
  return typeof value === 'object' && value && 'text' in value ? fromUtf8(value.text) : '';
}

function toEntry({ values: [type, name, table, root, statement] }: Row): Entry {
  const bare = textOf(statement)
    .replace(/--.*$/gm, '')
    .replace(/ IF NOT EXISTS/i, '')
    .trim()
    .replace(/;$/, '');
  return {
    type: textOf(type),
    name: textOf(name),
    table: textOf(table),
    root: Number(root),
    statement: bare,
  };
}

/** The file's own SQL is run, so it must do nothing but make the table or index that it names. */
function isHarmless({ type, name, table, statement }: Entry): boolean {
  if (statement.includes(';') || !/^\w+$/.test(name)) return false;
  if (type === 'table')
    return new RegExp(`^CREATE TABLE\\s+"?${name}"?\\s*\\(`, 'i').test(statement);
  return isPlainIndex(statement) && new RegExp(`\\sON\\s+"?${table}"?\\s*\\(`, 'i').test(statement);
}

function bind(value: Value): [placeholder: string, parameter: SqlValue] {
  if (typeof value === 'bigint') return ['CAST(? AS INTEGER)', String(value)];
  const isText = typeof value === 'object' && value !== null && 'text' in value;
  return isText
    ? value.text.length > 0
      ? ['CAST(? AS TEXT)', value.text]
      : ['?', '']
    : ['?', value];
}

function copyRows(sql: ObjectSql, table: string, rows: Iterable<Row>): void {
  const columns = sql.columns(`SELECT * FROM ${table} LIMIT 0`).map(quoted);
  const alias = rowIdColumn(sql, table);
  for (const { rowId, values } of rows) {
    // A row from before a column was added is short, and the column then takes its default.
    const bound = values
      .slice(0, columns.length)
      .map((value, at) => bind(at === alias ? rowId : value));
    const placeholders = bound.map(([placeholder]) => placeholder).join();
    const insert = `INSERT INTO ${table} (${columns.slice(0, bound.length).join()}) VALUES (${placeholders})`;
    sql.run(
      insert,
      bound.map(([, parameter]) => parameter),
    );
  }
}

/** Copies these tables of a file, where it has them, and returns the names of its others. */
export function importTables(
  file: FileReader,
  tables: readonly string[],
  sql: ObjectSql,
): string[] {
  const entries = Array.from(file.rows(1), toEntry);
  const found = entries.filter(({ type }) => type === 'table');
  const wanted = found.filter(({ name }) => tables.includes(name));
  for (const entry of wanted) {
    if (!isHarmless(entry))
      throw new OffshootError(
        'EFORMAT',
        `The table ${entry.name} is not made by a plain CREATE TABLE.`,
      );
    sql.run(entry.statement);
    copyRows(sql, entry.name, file.rows(entry.root));
  }
  const isWanted = (table: string): boolean => wanted.some(({ name }) => name === table);
  for (const entry of entries) {
    if (entry.type === 'index' && isWanted(entry.table) && isHarmless(entry))
      sql.run(entry.statement);
  }
  // An id that was given out must not be given out again.
  const sequences = found.find(({ name }) => name === 'sqlite_sequence');
  for (const {
    values: [name, last],
  } of sequences ? file.rows(sequences.root) : []) {
    if (!isWanted(textOf(name)) || typeof last !== 'bigint') continue;
    sql.run('DELETE FROM sqlite_sequence WHERE name = ?', [textOf(name)]);
    sql.run('INSERT INTO sqlite_sequence VALUES (?, CAST(? AS INTEGER))', [
      textOf(name),
      String(last),
    ]);
  }
  return found
    .map(({ name }) => name)
    .filter((name) => !isWanted(name) && !name.startsWith('sqlite_'));
}

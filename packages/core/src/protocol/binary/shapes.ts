// Layouts whose size varies, declared once for the server and the client.
import { fromUtf8, toUtf8 } from '../../base/bytes.ts';
import { OffshootError } from '../../base/errors.ts';
import { u32, type Field } from '../../codec/layout.ts';

export interface Cursor {
  readonly bytes: Uint8Array;
  at: number;
}

export interface Shape<T> {
  /** `name` is the field's, for errors. Bytes come as views. */
  read(cursor: Cursor, name: string): T;
  write(parts: Uint8Array[], value: T): void;
}

export type ValueOf<S> = S extends Shape<infer T> ? T : never;

function take(cursor: Cursor, count: number, name: string): Uint8Array {
  const left = cursor.bytes.length - cursor.at;
  if (count > left) {
    throw new OffshootError(
      'EINVAL',
      `The frame ends too soon: \`${name}\` needs ${count} bytes, and ${left} are left.`,
    );
  }
  return cursor.bytes.subarray(cursor.at, (cursor.at += count));
}

export function fixed<T>(field: Field<T>): Shape<T> {
  return {
    read: (cursor, name) => field.read(take(cursor, field.size, name), 0),
    write(parts, value) {
      const bytes = new Uint8Array(field.size);
      field.write(bytes, 0, value);
      parts.push(bytes);
    },
  };
}

export function mapped<From, To>(
  shape: Shape<From>,
  decode: (value: From) => To,
  encode: (value: To) => From,
): Shape<To> {
  return {
    read: (cursor, name) => decode(shape.read(cursor, name)),
    write: (parts, value) => shape.write(parts, encode(value)),
  };
}

export function sizedBytes(lengthField: Field<number> = u32): Shape<Uint8Array> {
  const length = fixed(lengthField);
  return {
    read: (cursor, name) => take(cursor, length.read(cursor, name), name),
    write(parts, bytes) {
      length.write(parts, bytes.length);
      parts.push(bytes);
    },
  };
}

export function sizedText(lengthField: Field<number> = u32): Shape<string> {
  return mapped(sizedBytes(lengthField), fromUtf8, toUtf8);
}

export function record<T extends object>(shapes: { [K in keyof T]: Shape<T[K]> }): Shape<T> {
  const fields = Object.entries<Shape<unknown>>(shapes);
  return {
    read(cursor) {
      const value: Record<string, unknown> = {};
      for (const [name, shape] of fields) value[name] = shape.read(cursor, name);
      return value as T;
    },
    write(parts, value) {
      for (const [name, shape] of fields) shape.write(parts, value[name as keyof T]);
    },
  };
}

/** A u32 count, and then the items. */
export function list<T>(item: Shape<T>): Shape<T[]> {
  const count = fixed(u32);
  return {
    read(cursor, name) {
      const items: T[] = [];
      for (let left = count.read(cursor, name); left > 0; left--)
        items.push(item.read(cursor, name));
      return items;
    },
    write(parts, items) {
      count.write(parts, items.length);
      for (const value of items) item.write(parts, value);
    },
  };
}

export function readWhole<T>(shape: Shape<T>, bytes: Uint8Array): T {
  const cursor = { bytes, at: 0 };
  const value = shape.read(cursor, 'body');
  if (cursor.at === bytes.length) return value;
  throw new OffshootError('EINVAL', `The frame has ${bytes.length - cursor.at} bytes too many.`);
}

export function partsOf<T>(shape: Shape<T>, value: T): Uint8Array[] {
  const parts: Uint8Array[] = [];
  shape.write(parts, value);
  return parts;
}

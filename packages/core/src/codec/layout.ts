import { crc32 } from './crc32.ts';

/** One fixed-size part of a record. Integers are little-endian. */
export interface Field<T> {
  readonly size: number;
  readonly read: (bytes: Uint8Array, at: number) => T;
  readonly write: (bytes: Uint8Array, at: number, value: T) => void;
}

const TWO_TO_32 = 2 ** 32;

export const u8: Field<number> = {
  size: 1,
  read: (bytes, at) => bytes[at] as number,
  write(bytes, at, value) {
    bytes[at] = value;
  },
};

export const u16: Field<number> = {
  size: 2,
  read: (bytes, at) => (bytes[at] as number) | ((bytes[at + 1] as number) << 8),
  write(bytes, at, value) {
    bytes[at] = value;
    bytes[at + 1] = value >>> 8;
  },
};

export const u32: Field<number> = {
  size: 4,
  read: (bytes, at) => (u16.read(bytes, at) | (u16.read(bytes, at + 2) << 16)) >>> 0,
  write(bytes, at, value) {
    u16.write(bytes, at, value);
    u16.write(bytes, at + 2, value >>> 16);
  },
};

/** Reads as a number, which is inexact past 2^53: check ids with `Number.isSafeInteger`. */
export const u64: Field<number> = {
  size: 8,
  read: (bytes, at) => u32.read(bytes, at) + u32.read(bytes, at + 4) * TWO_TO_32,
  write(bytes, at, value) {
    u32.write(bytes, at, value >>> 0);
    u32.write(bytes, at + 4, Math.floor(value / TWO_TO_32));
  },
};

/** Reads as a view into the record, not as a copy. */
export function fixedBytes(size: number): Field<Uint8Array> {
  return {
    size,
    read: (bytes, at) => bytes.subarray(at, at + size),
    write: (bytes, at, value) => bytes.set(value, at),
  };
}

type Fields<T> = { [Name in keyof T]: Field<T[Name]> };

export interface Layout<T> extends Field<T> {
  /** Reads one field of the record that starts at `at`, which spares a scan the other fields. */
  readonly get: { [Name in keyof T]: Field<T[Name]>['read'] };
  readonly encode: (value: T) => Uint8Array;
}

export interface ChecksummedLayout<T> extends Layout<T> {
  readonly isIntact: (bytes: Uint8Array, at: number) => boolean;
}

export type RecordOf<L> = L extends Layout<infer T> ? T : never;

/** Declares a record of fields, in order and with no padding. */
export function struct<T extends object>(fields: Fields<T>): Layout<T> {
  let size = 0;
  const placed = Object.entries<Field<never>>(fields as never).map(([name, field]) => {
    const offset = size;
    size += field.size;
    return { name, offset, read: field.read, write: field.write };
  });
  const getters = placed.map(({ name, offset, read }) => [
    name,
    (bytes: Uint8Array, at: number) => read(bytes, at + offset),
  ]);
  return withEncode({
    size,
    get: Object.fromEntries(getters) as Layout<T>['get'],
    read(bytes, at) {
      const value: Record<string, unknown> = {};
      for (const { name, offset, read } of placed) value[name] = read(bytes, at + offset);
      return value as T;
    },
    write(bytes, at, value) {
      for (const { name, offset, write } of placed) {
        write(bytes, at + offset, value[name as keyof T] as never);
      }
    },
  });
}

/** Declares a record of fields that is followed by their CRC-32. */
export function checksummed<T extends object>(fields: Fields<T>): ChecksummedLayout<T> {
  const body = struct<T>(fields);
  return {
    ...withEncode({
      ...body,
      size: body.size + u32.size,
      write(bytes, at, value) {
        body.write(bytes, at, value);
        u32.write(bytes, at + body.size, crc32(bytes, at, at + body.size));
      },
    }),
    isIntact: (bytes, at) =>
      at + body.size + u32.size <= bytes.length &&
      u32.read(bytes, at + body.size) === crc32(bytes, at, at + body.size),
  };
}

function withEncode<T>(layout: Omit<Layout<T>, 'encode'>): Layout<T> {
  return {
    ...layout,
    encode(value) {
      const bytes = new Uint8Array(layout.size);
      layout.write(bytes, 0, value);
      return bytes;
    },
  };
}

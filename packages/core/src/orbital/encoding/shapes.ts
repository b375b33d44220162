import { u8, type Field } from '../../codec/layout.ts';
import { nameFromBytes, nameToBytes } from '../../fs/path.ts';
import { hash256, type Address } from './address.ts';
import { malformed, Reader, Writer } from './cursor.ts';

/** A value whose encoded length may vary. Reading bad bytes throws `EFORMAT`. */
export interface Shape<T> {
  write(to: Writer, value: T): void;
  read(from: Reader): T;
}

export type ValueOf<S> = S extends Shape<infer T> ? T : never;

const float = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export function fixed<T>(field: Field<T>): Shape<T> {
  return {
    write(to, value) {
      const at = to.claim(field.size);
      field.write(to.bytes, at, value);
    },
    read: (from) => field.read(from.bytes, from.skip(field.size)),
  };
}

export const byte: Shape<number> = fixed(u8);
export const address: Shape<Address> = fixed(hash256);

/** Milliseconds as a double, which keeps fractions and dates before 1970. */
export const time: Shape<number> = fixed({
  size: 8,
  read(bytes, at) {
    for (let index = 0; index < 8; index++) float.setUint8(index, bytes[at + index] as number);
    return float.getFloat64(0, true);
  },
  write(bytes, at, value) {
    float.setFloat64(0, value, true);
    for (let index = 0; index < 8; index++) bytes[at + index] = float.getUint8(index);
  },
});

/** Unsigned LEB128. */
export const varint: Shape<number> = {
  write(to, value) {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) byte.write(to, (rest % 128) + 128);
    byte.write(to, rest);
  },
  read(from) {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const next = byte.read(from);
      value += (next & 127) * scale;
      if (!Number.isSafeInteger(value)) throw malformed('a number is too large');
      if (next < 128) return value;
    }
  },
};

/** Reads as a view, not as a copy. */
export const blob: Shape<Uint8Array> = {
  write(to, value) {
    varint.write(to, value.length);
    to.append(value);
  },
  read: (from) => from.take(varint.read(from)),
};

export const text: Shape<string> = {
  write: (to, value) => blob.write(to, nameToBytes(value)),
  read: (from) => nameFromBytes(blob.read(from)),
};

/** One byte, which is the value's place in `values`. */
export function oneOf<T>(values: readonly T[]): Shape<T> {
  return {
    write: (to, value) => byte.write(to, values.indexOf(value)),
    read(from) {
      const tag = byte.read(from);
      if (tag >= values.length) throw malformed(`the tag ${tag} is unknown`);
      return values[tag] as T;
    },
  };
}

export function optional<T>(shape: Shape<T>): Shape<T | undefined> {
  return {
    write(to, value) {
      byte.write(to, value === undefined ? 0 : 1);
      if (value !== undefined) shape.write(to, value);
    },
    read: (from) => (byte.read(from) === 0 ? undefined : shape.read(from)),
  };
}

export function list<T>(shape: Shape<T>): Shape<readonly T[]> {
  return {
    write(to, values) {
      varint.write(to, values.length);
      for (const value of values) shape.write(to, value);
    },
    read(from) {
      const length = varint.read(from);
      if (length > from.remaining) throw malformed('a list is longer than its bytes');
      return Array.from({ length }, () => shape.read(from));
    },
  };
}

/** Fields in order, with no names and no padding. */
export function record<T extends object>(fields: { [Name in keyof T]: Shape<T[Name]> }): Shape<T> {
  const names = Object.keys(fields) as (keyof T)[];
  return {
    write(to, value) {
      for (const name of names) fields[name].write(to, value[name]);
    },
    read(from) {
      const value = {} as T;
      for (const name of names) value[name] = fields[name].read(from);
      return value;
    },
  };
}

/** The result is valid until `scratch` is next used. */
export function encode<T>(shape: Shape<T>, value: T, scratch = new Writer()): Uint8Array {
  scratch.length = 0;
  shape.write(scratch, value);
  return scratch.view();
}

export function decode<T>(shape: Shape<T>, bytes: Uint8Array): T {
  const from = new Reader(bytes);
  const value = shape.read(from);
  if (from.remaining > 0) throw malformed('it has bytes left over');
  return value;
}

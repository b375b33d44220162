import { checkEmpty, type Device } from '../../device/device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { RESULT } from './c-api.ts';
import { functionPointer } from './function-pointer.ts';
import { GatheringFile } from './gathering-file.ts';
import type { Runtime } from './runtime.ts';

const POWERSAFE_OVERWRITE = 0x1000;
const SECTOR_BYTES = 512;
const MAX_NAME_BYTES = 64;
/** `sqlite3_file` is one pointer. SQLite aligns what follows it only if its size is aligned. */
const FILE_STRUCT_BYTES = 8;
const UNIX_EPOCH_JULIAN_MS = 210_866_760_000_000;

/** SQLite's view of the world: a few named devices. Any other file that it opens is in memory. */
export class Vfs {
  readonly files = new Map<string, GatheringFile>();
  /** What a device threw, which SQLite knows only as an I/O error. */
  failure: unknown;
  readonly #runtime: Runtime;
  readonly #open = new Map<number, GatheringFile>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    runtime.api.sqlite3_vfs_register(this.#vfsStruct(this.#methodsStruct()), 1);
  }

  /** Gives an empty device a name, for SQLite to fill. */
  attach(name: string, target: Device): GatheringFile {
    checkEmpty(target, 'The target');
    const file = new GatheringFile(target);
    this.files.set(name, file);
    return file;
  }

  /** `sqlite3_vfs`, version 2. */
  #vfsStruct(methods: number): number {
    const runtime = this.#runtime;
    const xOpen = (_: number, name: number, file: number, flags: number, out: number): void => {
      const named = this.files.get(runtime.stringAt(name));
      this.#open.set(file, named ?? new GatheringFile(new MemoryDevice()));
      runtime.setInt(file, methods);
      if (out !== 0) runtime.setInt(out, flags);
    };
    const xDelete = (_: number, name: number): void =>
      this.files.get(runtime.stringAt(name))?.truncate(0);
    // A log that exists is used whatever the header says, so no journal mode is ever switched.
    const xAccess = (_: number, name: number, _flags: number, out: number): void =>
      runtime.setInt(out, Number(this.files.has(runtime.stringAt(name))));
    const xFullPathname = (_: number, name: number, _size: number, out: number): void =>
      void runtime.bytes.copyWithin(out, name, runtime.bytes.indexOf(0, name) + 1);
    const xRandomness = (_: number, size: number, out: number): void =>
      void crypto.getRandomValues(runtime.bytes.subarray(out, out + size));
    const xCurrentTimeInt64 = (_: number, out: number): void =>
      runtime.setLong(out, UNIX_EPOCH_JULIAN_MS + Date.now());
    return runtime.newStruct([
      ...[2, FILE_STRUCT_BYTES, MAX_NAME_BYTES, 0, runtime.newString('device'), 0],
      this.#method('iiiii', xOpen),
      this.#method('iii', xDelete),
      this.#method('iiii', xAccess),
      this.#method('iiii', xFullPathname),
      ...[0, 0, 0, 0], // Loading extensions is not compiled in.
      this.#method('iii', xRandomness),
      this.#constant('ii', 0), // xSleep
      0, // xCurrentTime, which the 64-bit one replaces
      this.#constant('iii', 0), // xGetLastError
      this.#method('ii', xCurrentTimeInt64),
      ...[0, 0, 0],
    ]);
  }

  /** `sqlite3_io_methods`, version 1: with exclusive locking the log needs no shared memory. */
  #methodsStruct(): number {
    const runtime = this.#runtime;
    const fileAt = (file: number): GatheringFile => this.#open.get(file) as GatheringFile;
    const xRead = (file: number, pointer: number, size: number, at: bigint): number => {
      const into = runtime.bytes.subarray(pointer, pointer + size);
      const count = fileAt(file).read(into, Number(at));
      if (count === size) return RESULT.ok;
      into.fill(0, count);
      return RESULT.shortRead;
    };
    const xWrite = (file: number, pointer: number, size: number, at: bigint): void =>
      fileAt(file).write(runtime.bytes.subarray(pointer, pointer + size), Number(at));
    // A writable device has one user already, so there is nothing to lock.
    const xLock = this.#constant('ii', RESULT.ok);
    return runtime.newStruct([
      1,
      this.#method('i', (file: number) => void this.#open.delete(file)),
      this.#method('iiij', xRead),
      this.#method('iiij', xWrite),
      this.#method('ij', (file: number, size: bigint) => fileAt(file).truncate(Number(size))),
      this.#method('ii', (file: number) => fileAt(file).sync()),
      this.#method('ii', (file: number, out: number) => runtime.setLong(out, fileAt(file).size)),
      xLock,
      xLock,
      this.#method('ii', (_: number, out: number) => runtime.setInt(out, 0)), // xCheckReservedLock
      this.#constant('iii', RESULT.notFound), // xFileControl
      this.#constant('i', SECTOR_BYTES),
      this.#constant('i', POWERSAFE_OVERWRITE),
      ...[0, 0, 0, 0, 0, 0],
    ]);
  }

  #constant(parameters: string, result: number): number {
    return functionPointer(this.#runtime, parameters, () => result);
  }

  #method(parameters: string, method: (...args: never[]) => unknown): number {
    return functionPointer(this.#runtime, parameters, (...args) => {
      try {
        return (method(...args) as number | undefined) ?? RESULT.ok;
      } catch (error) {
        this.failure ??= error;
        return RESULT.ioError;
      }
    });
  }
}

import { fromUtf8, toUtf8 } from '../../base/bytes.ts';
import { OffshootError } from '../../base/errors.ts';
import { KIB, MIB } from '../../base/limits.ts';
import { compileSqlite } from './binary.ts';
import type { CApi } from './c-api.ts';

const PAGE_BYTES = 64 * KIB;
/** The bounds that the binary was linked with. */
const FIRST_HEAP_BYTES = 8 * MIB;
const MAX_HEAP_BYTES = 2048 * MIB;
const ENOSYS = 52;

/**
 * One instance of sqlite3.wasm, called through its C interface. The package's own JavaScript is left
 * out: it is a third of the download, and starts OPFS workers. Each database has an instance to
 * itself, so that its memory goes when it closes and a fault in it cannot reach another.
 */
export class Runtime {
  api!: CApi;
  readonly #memory = new WebAssembly.Memory({
    initial: FIRST_HEAP_BYTES / PAGE_BYTES,
    maximum: MAX_HEAP_BYTES / PAGE_BYTES,
  });
  /** Both views are replaced when the heap grows, so neither may be held across a call. */
  bytes = new Uint8Array(this.#memory.buffer);
  view = new DataView(this.#memory.buffer);

  static async start(): Promise<Runtime> {
    const module = await compileSqlite();
    const runtime = new Runtime();
    const system = runtime.#system();
    for (const { name } of WebAssembly.Module.imports(module)) {
      // The rest serve SQLite's Unix files, which are never opened.
      system[name] ??= () => (name.startsWith('__syscall') ? -ENOSYS : ENOSYS);
    }
    const imports = { env: system, wasi_snapshot_preview1: system };
    runtime.api = (await WebAssembly.instantiate(module, imports)).exports as unknown as CApi;
    runtime.api.__wasm_call_ctors();
    return runtime;
  }

  allocate(sizeBytes: number): number {
    const pointer = this.api.malloc(sizeBytes);
    if (pointer === 0) throw new OffshootError('ELIMIT', 'SQLite is out of memory.');
    return pointer;
  }

  /** The caller frees it. */
  newString(text: string): number {
    const bytes = toUtf8(`${text}\0`);
    const pointer = this.allocate(bytes.length);
    this.bytes.set(bytes, pointer);
    return pointer;
  }

  /** A C structure whose fields are all 32 bits wide. */
  newStruct(fields: readonly number[]): number {
    const pointer = this.allocate(fields.length * 4);
    fields.forEach((field, index) => this.setInt(pointer + index * 4, field));
    return pointer;
  }

  stringAt(pointer: number): string {
    if (pointer === 0) return '';
    return fromUtf8(this.bytes.subarray(pointer, this.bytes.indexOf(0, pointer)));
  }

  intAt(pointer: number): number {
    return this.view.getInt32(pointer, true);
  }

  setInt(pointer: number, value: number): void {
    this.view.setInt32(pointer, value, true);
  }

  setLong(pointer: number, value: number): void {
    this.view.setBigInt64(pointer, BigInt(value), true);
  }

  #system(): WebAssembly.ModuleImports {
    return {
      memory: this.#memory,
      emscripten_date_now: () => Date.now(),
      emscripten_get_heap_max: () => MAX_HEAP_BYTES,
      emscripten_resize_heap: (wanted: number) => this.#grow(wanted >>> 0),
      environ_get: () => 0,
      environ_sizes_get: (count: number, size: number) => {
        for (const pointer of [count, size]) this.setInt(pointer, 0);
        return 0;
      },
      _localtime_js: (seconds: bigint, tm: number) => {
        const date = new Date(Number(seconds) * 1000);
        const time = [date.getSeconds(), date.getMinutes(), date.getHours()];
        const day = [date.getDate(), date.getMonth(), date.getFullYear() - 1900];
        [...time, ...day].forEach((field, index) => this.setInt(tm + index * 4, field));
        return 0;
      },
    };
  }

  #grow(wantedBytes: number): boolean {
    if (wantedBytes > MAX_HEAP_BYTES) return false;
    const sizeBytes = Math.min(MAX_HEAP_BYTES, wantedBytes * 1.25);
    try {
      this.#memory.grow(Math.ceil((sizeBytes - this.bytes.length) / PAGE_BYTES));
    } catch {
      return false;
    }
    this.bytes = new Uint8Array(this.#memory.buffer);
    this.view = new DataView(this.#memory.buffer);
    return true;
  }
}

import type { Runtime } from './runtime.ts';

const [I32, I64] = [0x7f, 0x7e];
const MAGIC_AND_VERSION = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, export: 7 };
const FUNCTION_TYPE = 0x60;
/** The name `f`, after its length. */
const F = [1, 0x66];

const adapters = new Map<string, WebAssembly.Module>();

/** A module that imports the function `f.f` and exports it as `f`, which gives it a wasm type. */
function adapterFor(parameters: string): WebAssembly.Module {
  const types = Array.from(parameters, (letter) => (letter === 'j' ? I64 : I32));
  const oneEntry = (id: number, entry: number[]): number[] => [id, entry.length + 1, 1, ...entry];
  return new WebAssembly.Module(
    Uint8Array.from([
      ...MAGIC_AND_VERSION,
      ...oneEntry(SECTION.type, [FUNCTION_TYPE, types.length, ...types, 1, I32]),
      ...oneEntry(SECTION.import, [...F, ...F, 0, 0]),
      ...oneEntry(SECTION.export, [...F, 0, 0]),
    ]),
  );
}

/**
 * Lets C call a function that returns an `int`. `parameters` has `i` for each number and `j` for
 * each bigint. The function must not throw, since SQLite's stack would not unwind.
 */
export function functionPointer(
  runtime: Runtime,
  parameters: string,
  f: (...args: never[]) => number,
): number {
  const adapter = adapters.get(parameters) ?? adapterFor(parameters);
  adapters.set(parameters, adapter);
  const table = runtime.api.__indirect_function_table;
  const pointer = table.grow(1);
  table.set(pointer, new WebAssembly.Instance(adapter, { f: { f } }).exports.f);
  return pointer;
}

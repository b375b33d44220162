declare module 'zstd-codec/lib/zstd-codec-binding-wasm.js' {
  export interface Vector {
    resize(size: number, fill: number): void;
  }

  /** Both return the number of bytes written, or a negative error. */
  export interface ZstdCodec {
    compress(into: Vector, from: Vector, level: number): number;
    decompress(into: Vector, from: Vector): number;
  }

  export interface Binding {
    VectorU8: new () => Vector;
    ZstdCodec: new () => ZstdCodec;
    toTypedArrayView(vector: Vector): Uint8Array;
  }

  /** Fills `module` with the binding. */
  export default function start(module: {
    onRuntimeInitialized(): void;
    onAbort(reason: unknown): void;
    print(): void;
    printErr(): void;
  }): Binding;
}

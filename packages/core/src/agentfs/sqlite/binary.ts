import { messageOf, OffshootError } from '../../base/errors.ts';

interface NodeHost {
  process: { getBuiltinModule(name: 'fs'): { readFileSync(url: URL): Uint8Array<ArrayBuffer> } };
}

let compiled: Promise<WebAssembly.Module> | undefined;

async function readBinary(): Promise<BufferSource> {
  // Bundlers know this form. The package's build points it at a copy in `dist`.
  const url = new URL(
    '../../../../../node_modules/@sqlite.org/sqlite-wasm/dist/sqlite3.wasm',
    import.meta.url,
  );
  // Node's `fetch` reads no files, and an import of `node:fs` would trouble browsers' bundlers.
  if (url.protocol === 'file:' && 'process' in globalThis) {
    return (globalThis as unknown as NodeHost).process.getBuiltinModule('fs').readFileSync(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url.href} gave status ${response.status}`);
  return response.arrayBuffer();
}

/** Fetches and compiles SQLite once. After a failure the next call tries again. */
export function compileSqlite(): Promise<WebAssembly.Module> {
  return (compiled ??= readBinary()
    .then((bytes) => WebAssembly.compile(bytes))
    .catch((cause: unknown) => {
      compiled = undefined;
      throw new OffshootError(
        'ENOTSUP',
        `SQLite did not load (${messageOf(cause)}). The package's sqlite3.wasm must be reachable, ` +
          "and a content security policy must allow 'wasm-unsafe-eval'.",
        { cause },
      );
    }));
}

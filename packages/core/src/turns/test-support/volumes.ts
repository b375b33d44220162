import { readdirSync, readFileSync } from 'node:fs';
import { readRange } from '../../device/device.ts';
import { MemoryVolume } from '../../device/memory-volume.ts';
import { openEngine } from '../engine.ts';
import { TurnStore } from '../turn-store.ts';

export type Files = Record<string, Uint8Array>;

/** A store that checkpoints and caches its index early, so that small tests reach those paths. */
export async function openEager(volume, options = {}) {
  const engine = await openEngine(volume, options, { checkpointBytes: 1500, indexCacheTurns: 3 });
  await engine.loadCompressor();
  return new TurnStore(engine);
}

export async function volumeOf(files: Files) {
  const volume = new MemoryVolume();
  for (const [name, bytes] of Object.entries(files)) {
    const device = await volume.open(name, { create: true });
    device.write(bytes, 0);
    device.close();
  }
  return volume;
}

export async function filesOf(volume): Promise<Files> {
  const files = {};
  for (const name of await volume.list()) {
    const device = await volume.open(name);
    files[name] = readRange(device, 0, device.size);
    device.close();
  }
  return files;
}

/** A data folder that CXDB's own storage modules wrote. */
export function cxdbFiles(): Files {
  const folder = new URL('../fixtures/cxdb-store/', import.meta.url);
  const names = readdirSync(folder, { recursive: true }).map((name) =>
    String(name).replace('\\', '/'),
  );
  const read = (name) => new Uint8Array(readFileSync(new URL(name, folder)));
  return Object.fromEntries(
    names.filter((name) => name.includes('.')).map((name) => [name, read(name)]),
  );
}

export function holdsText(files: Files, text: string) {
  return Object.keys(files).filter((name) => Buffer.from(files[name]).includes(text));
}

export function codeOf(call) {
  try {
    call();
  } catch (error) {
    return error.code;
  }
}

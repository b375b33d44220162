import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { openVolume } from 'offshoot/node';
import { openTurnStore, type TurnStore } from 'offshoot/turns';
import { runAlone } from '../own-process.ts';
import { check, type Result } from '../result.ts';
import {
  CACHE_BYTES,
  FEW,
  fill,
  growth,
  MANY,
  readEachContext,
  timeOf,
  WARM_UP,
} from '../turn-scale.ts';

const BYTES_PER_TURN = 200;
const BUILD = fileURLToPath(new URL('../../build/bench/', import.meta.url));

function heldBytes(): number {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc') as () => void;
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function measureAt(
  turns: number,
): Promise<{ appendMs: number; reopenMs: number; memory: Result[] }> {
  const folder = mkdtempSync(`${BUILD}scale-`);
  const volume = await openVolume(folder);
  const open = (): Promise<TurnStore> => openTurnStore(volume, { cacheBytes: CACHE_BYTES });
  const before = heldBytes();
  const memoryRow = (what: string, oursBytes = heldBytes() - before): Result => ({
    work: `Turns: ${what}, ${turns.toLocaleString('en')}`,
    oursBytes,
    underBytes: BYTES_PER_TURN * turns + CACHE_BYTES,
  });
  try {
    let store = await open();
    const appendMs = await timeOf(() => fill(store, turns));
    const memory = [memoryRow('memory after appending')];
    store.close();
    const reopenMs = await timeOf(async () => (store = await open()));
    check(store.info().turns === turns, 'every turn');
    readEachContext(store);
    memory.push(memoryRow('memory after reopening'));
    store.close();
    memory.push(memoryRow('peak RSS to reopen', runAlone('reopen-store.ts', folder) as number));
    return { appendMs, reopenMs, memory };
  } finally {
    await volume.close();
    rmSync(folder, { recursive: true });
  }
}

export default async function measure(): Promise<Result[]> {
  mkdirSync(BUILD, { recursive: true });
  await measureAt(WARM_UP);
  const [few, many] = [await measureAt(FEW), await measureAt(MANY)];
  return [
    growth('append', few.appendMs, many.appendMs),
    growth('reopen', few.reopenMs, many.reopenMs),
    ...few.memory,
    ...many.memory,
  ];
}

import { randomFillSync } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import { openSourceList } from '@offshoot/core/fs/source-list.ts';
import { openDevice } from 'offshoot/node';
import { createTcow } from 'offshoot/tcow';
import { buildTrivialFs } from 'offshoot/trivialfs';
import { pathOf } from '../image-trees.ts';
import type { Listing } from '../list-image.ts';
import { runAlone } from '../own-process.ts';
import { check, type Result } from '../result.ts';

const FILES = 1000;
const FILE_BYTES = 1_000_000;
const MAX_MEMORY_BYTES = 64_000_000;
const BUILD = fileURLToPath(new URL('../../build/bench', import.meta.url));

async function measureOne(title: string, path: string): Promise<Result[]> {
  const content = new MemoryDevice(randomFillSync(new Uint8Array(FILE_BYTES)));
  const from = openSourceList(
    Array.from({ length: FILES }, (_, index) => ({ path: pathOf(index), content })),
  );
  const device = await openDevice(path, { create: true });
  await (path.endsWith('.tcow') ? createTcow(device, { from }) : buildTrivialFs(device, from));
  const { size } = device;
  device.close();
  const { files, readBytes, memoryBytes } = runAlone('list-image.ts', path) as Listing;
  rmSync(path);
  check(files === FILES && size >= FILES * FILE_BYTES, 'a gigabyte in 1,000 files');
  return [
    {
      work: `List a 1 GB ${title} image: bytes read`,
      oursBytes: readBytes,
      underBytes: size / 100,
    },
    {
      work: `List a 1 GB ${title} image: memory`,
      oursBytes: memoryBytes,
      underBytes: MAX_MEMORY_BYTES,
    },
  ];
}

/** In Node, since a browser's worker cannot measure its memory. The engines read the same there. */
export default async function measure(): Promise<Result[]> {
  mkdirSync(BUILD, { recursive: true });
  const folder = mkdtempSync(join(BUILD, 'images-'));
  try {
    return [
      ...(await measureOne('TCOW', join(folder, 'large.tcow'))),
      ...(await measureOne('TrivialFS', join(folder, 'large.tfs'))),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

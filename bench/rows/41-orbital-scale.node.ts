import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { finish } from '@offshoot/core/base/steps.ts';
import { readRange } from '@offshoot/core/device/device.ts';
import { MemoryDevice } from '@offshoot/core/device/memory-device.ts';
import { openOrbital, type Orbital } from '@offshoot/core/orbital/index.ts';
import { countFiles, writeSmallFiles } from '../image-trees.ts';
import { interleave, type Contender } from '../interleave.ts';
import { check, type Result } from '../result.ts';

const [FEW, MANY] = [10_000, 100_000];
/** Ten times the work, and half as much again for caches and the garbage collector. */
const WITHIN = 15;

type Work = (count: number, bytes: Uint8Array) => Contender;

async function fill(device: MemoryDevice, count: number): Promise<Orbital> {
  const image = await openOrbital(device, { durability: 'relaxed' });
  writeSmallFiles(image, count);
  image.seal();
  return image;
}

const onCopy =
  (work: (image: Orbital, count: number) => void): Work =>
  (count, bytes) =>
  () => {
    const device = new MemoryDevice(bytes.slice());
    return async () => work(await openOrbital(device), count);
  };

const WORK: [string, Work][] = [
  ['write', (count) => () => () => fill(new MemoryDevice(), count)],
  ['open and list', onCopy((image, count) => check(countFiles(image) === count, 'every file'))],
  ['open and verify', onCopy((image) => check(finish(image.verifyInSteps()).ok, 'a whole image'))],
  ['open and compact', onCopy((image) => finish(image.compactInSteps()))],
];

async function bytesOf(count: number): Promise<Uint8Array> {
  const device = new MemoryDevice();
  await fill(device, count);
  return readRange(device, 0, device.size);
}

/** What an open image holds after every file is listed, apart from its caches. */
async function memoryOf(bytes: Uint8Array): Promise<number> {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc') as () => void;
  const usedBytes = (): number => {
    collectGarbage();
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = usedBytes();
  const image = await openOrbital(new MemoryDevice(bytes), { readOnly: true, cacheBytes: 2 ** 18 });
  countFiles(image);
  const held = usedBytes() - before;
  image.close();
  return held;
}

export default async function measure(): Promise<Result[]> {
  const [few, many] = [await bytesOf(FEW), await bytesOf(MANY)];
  const results: Result[] = [];
  for (const [title, work] of WORK) {
    const { ours, peer } = await interleave(
      { ours: work(MANY, many), peer: work(FEW, few) },
      { warmUp: 0, measured: 3 },
    );
    results.push({
      work: `Orbital: ${title}, 100,000 files`,
      oursMs: ours.medianMs,
      peer: { name: 'Ourselves at 10,000', ms: peer.medianMs },
      target: { within: WITHIN },
    });
  }
  const underBytes = 10 * (await memoryOf(few));
  return [
    ...results,
    {
      work: 'Orbital: memory at 100,000 files, to 10× that at 10,000',
      oursBytes: await memoryOf(many),
      underBytes,
    },
  ];
}

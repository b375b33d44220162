import type { Device } from 'offshoot';
import { openVolume } from 'offshoot/opfs';
import { createTcow, openTcow } from 'offshoot/tcow';
import { buildTrivialFs, openTrivialFs } from 'offshoot/trivialfs';
import { countFiles, smallFiles, writeSmallFiles } from '../image-trees.ts';
import { interleave, type Contender } from '../interleave.ts';
import { check, type Result } from '../result.ts';

const [FEW, MANY] = [10_000, 100_000];
/** Ten times the work, and half as much again for caches and the garbage collector. */
const WITHIN = 15;

type Work = (device: Device, count: number) => Contender;

const writeTcow: Work = (device, count) => async () => {
  device.truncate(0);
  const image = await createTcow(device);
  return () => {
    writeSmallFiles(image, count);
    image.flush();
  };
};

const buildVolume: Work = (device, count) => {
  const files = smallFiles(count);
  return () => {
    device.truncate(0);
    return () => buildTrivialFs(device, files);
  };
};

const list =
  (open: typeof openTcow | typeof openTrivialFs): Work =>
  (device, count) =>
  () =>
  async () =>
    check(countFiles(await open(device, { readOnly: true })) === count, 'every file');

/** Each listing reads the image that the row before it has left. */
const WORK: [string, Work][] = [
  ['TCOW: write and flush', writeTcow],
  ['TCOW: open and list', list(openTcow)],
  ['TrivialFS: build', buildVolume],
  ['TrivialFS: open and list', list(openTrivialFs)],
];

export default async function measure(): Promise<Result[]> {
  const volume = await openVolume('image-entries');
  const [few, many] = [
    await volume.open('few', { create: true }),
    await volume.open('many', { create: true }),
  ];
  const results: Result[] = [];
  for (const [title, work] of WORK) {
    const { ours, peer } = await interleave(
      { ours: work(many, MANY), peer: work(few, FEW) },
      { warmUp: 1, measured: 5 },
    );
    results.push({
      work: `${title} 100,000 files`,
      oursMs: ours.medianMs,
      peer: { name: 'Ourselves at 10,000', ms: peer.medianMs },
      target: { within: WITHIN },
    });
  }
  await volume.close();
  return results;
}

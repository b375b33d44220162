import type { Device, Volume } from 'offshoot';
import { openVolume } from 'offshoot/opfs';
import { openOrbital, type Orbital } from 'offshoot/orbital';
import { FileTexts } from '../file-texts.ts';
import { besideFloor, openFloor } from '../floor.ts';
import { pathOf, writeSmallFiles } from '../image-trees.ts';
import { interleave, type Contender } from '../interleave.ts';
import { check, type Result } from '../result.ts';

const WRITE_ROUNDS = { warmUp: 1000, measured: 2000 };
const SEAL_ROUNDS = { warmUp: 300, measured: 700 };

async function imageOf(volume: Volume, files: number): Promise<[Orbital, Device]> {
  const device = await volume.open(`files-${files}`, { create: true });
  const image = await openOrbital(device);
  image.batch(() => writeSmallFiles(image, files));
  image.seal();
  return [image, device];
}

async function durableWrite(volume: Volume): Promise<Result> {
  const [[image], bare] = [await imageOf(volume, 0), await openFloor('orbital-floor')];
  const [forUs, forFloor] = [new FileTexts(), new FileTexts()];
  const { ours, floor } = await interleave(
    {
      ours(round) {
        const bytes = forUs.next();
        return () => image.writeFile(`/file-${round}.ts`, bytes);
      },
      floor() {
        const bytes = forFloor.next();
        return () => bare([bytes]);
      },
    },
    WRITE_ROUNDS,
  );
  check(image.info().files === WRITE_ROUNDS.warmUp + WRITE_ROUNDS.measured, 'every file');
  return {
    ...besideFloor(ours.medianMs, floor.medianMs),
    work: 'Orbital: durable 4 KB write, in the worker',
  };
}

async function changeAndSeal(volume: Volume): Promise<Result[]> {
  const [[few], [many, device]] = [await imageOf(volume, 100), await imageOf(volume, 10_000)];
  const change = (image: Orbital, files: number): Contender => {
    const texts = new FileTexts();
    return (round) => {
      const [path, bytes] = [pathOf((round * 7919) % files), texts.next()];
      return () => image.batch(() => (image.writeFile(path, bytes), image.seal()));
    };
  };
  const [bytesBefore, rounds] = [device.size, SEAL_ROUNDS.warmUp + SEAL_ROUNDS.measured];
  const { ours, peer } = await interleave(
    { ours: change(many, 10_000), peer: change(few, 100) },
    SEAL_ROUNDS,
  );
  check(many.roots().length === rounds + 1, 'a root for each change');
  return [
    {
      work: 'Orbital: change one of 10,000 files and seal',
      oursMs: ours.medianMs,
      peer: { name: 'Ourselves at 100', ms: peer.medianMs },
      target: { within: 2 },
    },
    {
      work: 'The image grows, each time, by',
      oursBytes: (device.size - bytesBefore) / rounds,
      underBytes: 32_000,
    },
  ];
}

export default async function measure(): Promise<Result[]> {
  const volume = await openVolume('orbital');
  const results = [await durableWrite(volume), ...(await changeAndSeal(volume))];
  await volume.close();
  return results;
}

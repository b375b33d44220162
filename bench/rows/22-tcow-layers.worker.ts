import type { Device } from 'offshoot';
import { openVolume } from 'offshoot/opfs';
import { createTcow, openTcow, type Tcow } from 'offshoot/tcow';
import { pathOf, writeSmallFiles } from '../image-trees.ts';
import { interleave, type Contender, type Rounds } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { check, type Result } from '../result.ts';

const BASE_FILES = 100;

interface Layered {
  device: Device;
  image: Tcow;
}

/** Each layer changes one file. File 0 stays in the lowest one, where a search from the top ends. */
async function layered(device: Device, layers: number): Promise<Layered> {
  const image = await createTcow(device);
  const messages = new Messages(1000);
  writeSmallFiles(image, BASE_FILES);
  image.flush();
  for (let id = 2; id < layers; id++) {
    image.writeFile(pathOf(1 + (id % (BASE_FILES - 1))), messages.next().content);
    image.flush();
  }
  check(image.history.versions().length === layers, `${layers} layers`);
  return { device, image };
}

const opening =
  ({ device }: Layered): Contender =>
  () =>
  async () =>
    check((await openTcow(device, { readOnly: true })).exists(pathOf(0)), 'the lowest file');

const reading =
  ({ image }: Layered): Contender =>
  () =>
  () =>
    check(image.readFile(pathOf(0)).length > 0, 'the lowest file');

const flushing =
  ({ image }: Layered): Contender =>
  (round) =>
  () => {
    image.writeFile(pathOf(1), `Round ${round}`);
    image.flush();
  };

/** Opening and flushing handle the whole trailer, so their job grows tenfold. A lookup's does not. */
const WORK: [string, (subject: Layered) => Contender, Rounds, number][] = [
  ['open', opening, { warmUp: 3, measured: 20 }, 15],
  ['read the lowest file of', reading, { warmUp: 3, measured: 20, calls: 200 }, 2],
  ['change a file and flush, at', flushing, { warmUp: 2, measured: 10 }, 15],
];

export default async function measure(): Promise<Result[]> {
  const volume = await openVolume('tcow-layers');
  const few = await layered(await volume.open('few', { create: true }), 100);
  const many = await layered(await volume.open('many', { create: true }), 1000);
  const results: Result[] = [];
  for (const [title, work, rounds, within] of WORK) {
    const { ours, peer } = await interleave({ ours: work(many), peer: work(few) }, rounds);
    results.push({
      work: `TCOW: ${title} 1,000 layers`,
      oursMs: ours.medianMs,
      peer: { name: 'Ourselves at 100', ms: peer.medianMs },
      target: { within },
    });
  }
  await volume.close();
  return results;
}

import type { Image } from 'offshoot';
import { createImage, inspectImage, openImage } from 'offshoot/opfs';
import type { FORMATS } from './formats.ts';

type Format = (typeof FORMATS)[number];

const FILES = [
  { path: 'notes/plan.md', file: new Blob(['Première étape']) },
  { path: 'empty', file: new Blob([]) },
];

/** Stores an image under its format's name, and overwrites a file with as many bytes. */
export async function storeSample(format: Format) {
  const image = await createImage(format, { format, from: FILES });
  await image.files.writeFile('/notes/plan.md', 'Deuxième étape');
  await image.flush();
  return image;
}

export async function describeImage(image: Image) {
  const description = {
    format: image.format,
    names: (await image.files.readdir('/')).sort(),
    plan: await image.files.readFile('/notes/plan.md', 'utf8'),
    problems: (await image.verify()).problems,
  };
  await image.close();
  return description;
}

/** The stored sample, and its export as a dropped file. */
export async function readSample(format: Format) {
  const image = await openImage(format);
  const exported = await new Response(image.export()).blob();
  return [await describeImage(image), await describeImage(await inspectImage(exported))];
}

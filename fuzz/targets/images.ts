import { gzipSync } from 'node:zlib';
import { openAgentFs } from '@offshoot/core/agentfs/image.ts';
import { finish } from '@offshoot/core/base/steps.ts';
import { gunzip } from '@offshoot/core/fs/gunzip.ts';
import type { FormatModule, ImageEngine, ImageFormat } from '@offshoot/core/fs/image.ts';
import { formatModule } from '@offshoot/core/inspect/formats.ts';
import { FileReader } from '../../packages/edge-adapter/src/sqlite-file/file-reader.ts';
import { findSeals } from '../find-seals.ts';
import { mutateBytes } from '../mutate-bytes.ts';
import { mutateFiles, type Sample } from '../mutate-files.ts';
import { bytesOf, SmallDevice, type Files } from '../small-disk.ts';
import { attempt, attemptEach, type Target } from '../target.ts';
import { imageSamples, resealWal } from './image-samples.ts';
import { changeFiles, readFiles } from './use-files.ts';

function walOf({ wal }: Files): { wal: SmallDevice } {
  return { wal: new SmallDevice(wal) };
}

async function inspect(image: ImageEngine): Promise<void> {
  const { history } = image;
  await attemptEach(
    () => [image.info(), image.regions()],
    () => readFiles(image, (path) => image.locate(path)),
    () => history?.revisions('/src/a.txt'),
    async () => {
      for (const { id } of history?.versions() ?? []) {
        await attemptEach(
          () => history?.diff(id),
          () => history && readFiles(history.at(id)),
        );
      }
    },
  );
}

async function change(image: ImageEngine): Promise<void> {
  await changeFiles(image);
  await attemptEach(
    () => image.history?.rollback(image.history.versions()[0]?.id ?? 0),
    () => image.compact?.(),
  );
}

async function readState(files: Files): Promise<void> {
  const state = await openAgentFs(new SmallDevice(files.image), {
    ...walOf(files),
    readOnly: true,
  });
  await attemptEach(
    () => state.kv.list(),
    () => state.kv.get('key'),
    () => state.tools.list(),
    () => state.tools.getStats(),
    () => state.close(),
  );
}

async function useImage(format: FormatModule, files: Files): Promise<boolean> {
  const open = async (readOnly: boolean, use: typeof inspect): Promise<void> => {
    const image = await format.open(new SmallDevice(files.image), {
      ...walOf(files),
      readOnly,
    });
    await use(image);
    image.close();
  };
  await attemptEach(
    () => format.verify(new SmallDevice(files.image), walOf(files)),
    () => format.recover(new SmallDevice(files.image), new SmallDevice(), walOf(files)),
    () => open(false, change),
  );
  return attemptEach(() => open(true, inspect));
}

export async function sealedSamples(name: ImageFormat): Promise<Sample[]> {
  const [format, samples] = [await formatModule(name), [] as Sample[]];
  for (const files of await imageSamples(name)) {
    const verify = (): Promise<unknown> =>
      format.verify(new SmallDevice(files.image), walOf(files));
    samples.push({ files, seals: name === 'agentfs' ? [] : await findSeals(files, verify) });
  }
  return samples;
}

export function imageTarget(name: ImageFormat): Target {
  return async () => {
    const [format, samples] = [await formatModule(name), await sealedSamples(name)];
    return async (random) => {
      const files = mutateFiles(random.pick(samples), random);
      if (files.wal && !random.oneIn(5)) resealWal(files.wal);
      if (name === 'agentfs') await attempt(() => readState(files));
      return useImage(format, files);
    };
  };
}

export const gzip: Target = async () => {
  const [{ image = new Uint8Array(0) } = {}] = await imageSamples('tar');
  const samples = [0, 1, 9].map((level) => gzipSync(image, { level }));
  samples.push(Buffer.concat([gzipSync('one'), gzipSync(image), new Uint8Array(30)]));
  return (random) => {
    const source = new SmallDevice(mutateBytes(random.pick(samples), random));
    const into = new SmallDevice();
    return attemptEach(() => [finish(gunzip(source, into)), bytesOf(into)]);
  };
};

export const edgeSqlite: Target = async () => {
  const samples = await sealedSamples('agentfs');
  return (random) => {
    const files = mutateFiles(random.pick(samples), random);
    if (files.wal && !random.oneIn(5)) resealWal(files.wal);
    return attemptEach(() => {
      const reader = new FileReader(new SmallDevice(files.image), walOf(files).wal, 'a.db');
      for (const { values } of [...reader.rows(1)]) {
        const [type, , , root] = values;
        const isTable = typeof type === 'object' && type && 'text' in type && type.text[0] === 0x74;
        if (isTable) Array.from(reader.rows(Number(root)));
      }
    });
  };
};

import { MemoryFileSystem, toTarStream } from 'offshoot';
import { createImage } from 'offshoot/opfs';
import { pathOf } from '../image-trees.ts';
import { lengthOf, longestWait, settled } from '../longest-wait.ts';
import { Messages } from '../messages.ts';
import type { Result } from '../result.ts';

const [FILES, FILE_LENGTH] = [10_000, 2000];
const FORMATS = { tcow: 'TCOW', agentfs: 'AgentFS', orbital: 'Orbital' } as const;

async function makeTar(): Promise<Blob> {
  const [files, texts] = [new MemoryFileSystem(), new Messages(FILE_LENGTH)];
  for (let index = 0; index < FILES; index++) {
    files.writeFile(pathOf(index), texts.next().content, { recursive: true });
  }
  return settled(await new Response(toTarStream(files)).blob());
}

export default async function measure(): Promise<Result[]> {
  const tar = await makeTar();
  const results: Result[] = [];
  for (const format of Object.keys(FORMATS) as (keyof typeof FORMATS)[]) {
    const image = await createImage(format, { format });
    const jobs: Record<string, () => Promise<boolean>> = {
      async 'import and flush'() {
        await image.importFiles(tar);
        await image.flush();
        return image.files.exists(pathOf(FILES - 1));
      },
      verify: async () => (await image.verify()).ok,
      export: async () => (await lengthOf(image.export())) > FILES * FILE_LENGTH,
      compact: async () => (await image.compact()).bytesAfter > FILES * FILE_LENGTH,
    };
    for (const [job, run] of Object.entries(jobs)) {
      results.push(
        await longestWait(`${job}, ${FORMATS[format]}`, () => image.files.stat('/'), run),
      );
    }
    await image.close();
  }
  return results;
}

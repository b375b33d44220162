import { openWorkspace } from 'offshoot/opfs';
import { FileTexts } from '../file-texts.ts';
import { besideFloor } from '../floor.ts';
import { startFloorWorker } from '../floor-client.ts';
import { pathOf } from '../image-trees.ts';
import { interleave } from '../interleave.ts';
import { check, type Result } from '../result.ts';

const ROUNDS = { warmUp: 1000, measured: 2000 };

export default async function measure(): Promise<Result[]> {
  const { files } = await (await openWorkspace('files-floor')).createContext();
  const [writeBare, forUs, forFloor] = [startFloorWorker(), new FileTexts(), new FileTexts()];
  const { ours, floor } = await interleave(
    {
      ours(round) {
        const bytes = forUs.next();
        return () => files.writeFile(pathOf(round), bytes, { recursive: true });
      },
      floor() {
        const bytes = forFloor.next();
        return () => writeBare([bytes]);
      },
    },
    ROUNDS,
  );
  check((await files.stat(pathOf(0))).size === 4096, 'the files to be there');
  return [
    {
      ...besideFloor(ours.medianMs, floor.medianMs),
      work: 'Durable 4 KB file write from the page, Orbital',
    },
  ];
}

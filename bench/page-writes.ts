import { besideFloor } from './floor.ts';
import { startFloorWorker } from './floor-client.ts';
import { interleave, type Contender } from './interleave.ts';
import { Messages } from './messages.ts';
import { openLightningFs, openZenFs, type FilePeer } from './peers/file-peers.ts';
import { check, type Result } from './result.ts';

const FILE_LENGTH = 4096;
const FILES_PER_FOLDER = 100;

function writing(files: FilePeer, prefix: string): Contender {
  const texts = new Messages(FILE_LENGTH);
  return async (round) => {
    const folder = `/${prefix}-${Math.floor(round / FILES_PER_FOLDER)}`;
    if (round % FILES_PER_FOLDER === 0) await files.mkdir(folder);
    const { content } = texts.next();
    return () => files.writeFile(`${folder}/file-${round}.md`, content);
  };
}

/** Writes new 4 KB files from the page. Each peer has its own turn, or one's disk work would slow the other. */
export async function measurePageWrites(format: string, ours: FilePeer): Promise<Result[]> {
  const peers = [
    {
      name: 'lightning-fs, not durable',
      open: openLightningFs,
      timesFaster: 1.5,
      warmUp: 1000,
      measured: 1500,
    },
    { name: 'ZenFS on OPFS', open: openZenFs, timesFaster: 10, warmUp: 100, measured: 300 },
  ];
  const [writeBare, texts] = [startFloorWorker(), new Messages(FILE_LENGTH)];
  const floor: Contender = () => {
    const bytes = new TextEncoder().encode(texts.next().content);
    return () => writeBare([bytes]);
  };
  const results: Result[] = [];
  for (const [index, { name, open, timesFaster, ...rounds }] of peers.entries()) {
    const [peer, prefix] = [await open(`peer-${format}`), `run${index}`];
    const timings = await interleave(
      { ours: writing(ours, prefix), peer: writing(peer, prefix), floor },
      rounds,
    );
    const { content } = new Messages(FILE_LENGTH).next();
    for (const files of [ours, peer]) {
      check(
        (await files.readFile(`/${prefix}-0/file-0.md`, 'utf8')) === content,
        'the files to read back',
      );
    }
    results.push({
      work: `Durable 4 KB file write from the page, ${format}`,
      oursMs: timings.ours.medianMs,
      peer: { name, ms: timings.peer.medianMs },
      target: { timesFaster },
    });
    if (index === 0) results.push(besideFloor(timings.ours.medianMs, timings.floor.medianMs));
  }
  return results;
}

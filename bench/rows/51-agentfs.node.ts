import { join } from 'node:path';
import { inScratchFolder, openOurs, openSdk } from '../agentfs-pair.ts';
import { interleave, type Contender } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { check, type Result } from '../result.ts';

const FILE_LENGTH = 4096;
const ROUNDS = { warmUp: 400, measured: 800 };
const FILES = ROUNDS.warmUp + ROUNDS.measured;

const pathOf = (index: number): string => `/folder-${Math.floor(index / 100)}/file-${index}.md`;

function writing(write: (path: string, content: string) => unknown): Contender {
  const texts = new Messages(FILE_LENGTH);
  return (round) => {
    const { content } = texts.next();
    return () => write(pathOf(round), content);
  };
}

/** Each file once, in a scattered order. */
function reading(read: (path: string) => unknown): Contender {
  return (round) => () => read(pathOf((round * 7919) % FILES));
}

export default function measure(): Promise<Result[]> {
  return inScratchFolder(async (folder) => {
    const [ours, sdk] = [
      await openOurs(join(folder, 'ours.db')),
      await openSdk(join(folder, 'sdk.db')),
    ];
    const writes = await interleave(
      {
        ours: writing((path, content) => ours.writeFile(path, content)),
        peer: writing((path, content) => sdk.fs.writeFile(path, content)),
      },
      ROUNDS,
    );
    const reads = await interleave(
      {
        ours: reading((path) => ours.readFile(path, 'utf8')),
        peer: reading((path) => sdk.fs.readFile(path, 'utf8')),
      },
      ROUNDS,
    );
    const last = pathOf(FILES - 1);
    const text = ours.readFile(last, 'utf8');
    check(
      text.length === FILE_LENGTH && text === (await sdk.fs.readFile(last, 'utf8')),
      'equal files',
    );
    ours.close();
    await sdk.close();
    const rows = [
      ['write', writes, 4],
      ['read', reads, 8],
    ] as const;
    return rows.map(([call, timings, timesFaster]) => ({
      work: `AgentFS 4 KB ${call}, in Node`,
      oursMs: timings.ours.medianMs,
      peer: { name: 'agentfs-sdk', ms: timings.peer.medianMs },
      target: { timesFaster },
    }));
  });
}

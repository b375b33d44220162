import type { Context } from 'offshoot';
import { openWorkspace } from 'offshoot/opfs';
import { FileTexts } from '../file-texts.ts';
import { pathOf } from '../image-trees.ts';
import { interleave, type Contender } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { check, type Result } from '../result.ts';
import { sizeOfFiles, storedFiles } from '../stored-files.ts';

const ROUNDS = { warmUp: 300, measured: 700 };
const FILES_PER_FOLDER = 100;
const MESSAGE_LENGTH = 500;

async function contextWith(files: number): Promise<Context> {
  const chat = await (await openWorkspace(`files-${files}-turns`)).createContext();
  for (let first = 0; first < files; first += FILES_PER_FOLDER) {
    const paths = Array.from({ length: FILES_PER_FOLDER }, (_, at) => pathOf(first + at));
    await chat.files.mkdir(pathOf(first).replace(/\/[^/]*$/, ''));
    await Promise.all(paths.map((path) => chat.files.writeFile(path, `// ${path}\n`)));
  }
  await chat.append('The files are in place.');
  return chat;
}

function changing(chat: Context, files: number): Contender {
  const [texts, messages] = [new FileTexts(), new Messages(MESSAGE_LENGTH)];
  return (round) => {
    const [path, bytes, message] = [pathOf((round * 7919) % files), texts.next(), messages.next()];
    return async () => {
      await chat.files.writeFile(path, bytes);
      check((await chat.append(message)).filesRoot !== undefined, 'a turn with new files');
    };
  };
}

export default async function measure(): Promise<Result[]> {
  const many = await contextWith(10_000);
  const [image] = (await storedFiles()).filter(({ name }) => name.endsWith('.orb'));
  check(image !== undefined, 'to find the image');
  const few = await contextWith(100);
  const bytesBefore = await sizeOfFiles([image]);
  const { ours, peer } = await interleave(
    { ours: changing(many, 10_000), peer: changing(few, 100) },
    ROUNDS,
  );
  return [
    {
      work: 'Change one of 10,000 files, then append a turn',
      oursMs: ours.medianMs,
      peer: { name: 'Ourselves at 100', ms: peer.medianMs },
      target: { within: 2 },
    },
    {
      work: 'The image grows, each time, by',
      oursBytes: ((await sizeOfFiles([image])) - bytesBefore) / (ROUNDS.warmUp + ROUNDS.measured),
      underBytes: 32_000,
    },
  ];
}

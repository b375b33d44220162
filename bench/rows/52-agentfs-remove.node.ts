import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratchFolder, openOurs, openSdk } from '../agentfs-pair.ts';
import { interleave } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { check, type Result } from '../result.ts';

/** Each has a folder, a folder in that and 26 files, which makes 28,000 entries. */
const PACKAGES = 1000;
const FILES_PER_PACKAGE = 26;
const TOP = '/node_modules';

async function createTree(path: string): Promise<void> {
  const agent = await openOurs(path);
  const texts = new Messages(500);
  agent.batch(() => {
    for (let index = 0; index < PACKAGES * FILES_PER_PACKAGE; index++) {
      const folder = `${TOP}/package-${Math.floor(index / FILES_PER_PACKAGE)}`;
      agent.writeFile(`${folder}${index % 2 ? '/lib' : ''}/file-${index}.js`, texts.next().content);
    }
  });
  const { files, directories } = agent.summary();
  check(files + directories === 28_001, '28,000 entries below the top');
  agent.close();
}

/** Both start from a copy of one file. There is a single round, as the peer's takes long. */
export default function measure(): Promise<Result[]> {
  return inScratchFolder(async (folder) => {
    const [ourPath, sdkPath] = [join(folder, 'ours.db'), join(folder, 'sdk.db')];
    await createTree(ourPath);
    copyFileSync(ourPath, sdkPath);
    const [ours, sdk] = [await openOurs(ourPath), await openSdk(sdkPath)];
    const timings = await interleave(
      {
        ours: () => () => ours.rm(TOP, { recursive: true }),
        peer: () => () => sdk.fs.rm(TOP, { recursive: true }),
      },
      { warmUp: 0, measured: 1 },
    );
    const isEmpty = ours.summary().files === 0 && (await ours.verify()).ok;
    check(isEmpty && (await sdk.fs.readdir('/')).length === 0, 'both trees to be gone');
    ours.close();
    await sdk.close();
    return [
      {
        work: 'Remove a tree of 28,000 entries, in Node',
        oursMs: timings.ours.medianMs,
        peer: { name: 'agentfs-sdk', ms: timings.peer.medianMs },
        target: { timesFaster: 10 },
      },
    ];
  });
}

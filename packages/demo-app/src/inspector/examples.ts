import type { FolderFile, Image } from 'offshoot';
import { createImage } from 'offshoot/opfs';
import { drawChart } from '../example/chart.ts';
import { PROJECT, TEST_PATH, testWith } from '../example/project.ts';
import { nameAs, type WritableFormat } from '../files/formats.ts';
import { runTask } from '../ui/tasks.tsx';
import { freeName, showImage } from './shelf.ts';

/** Stores a made-up image of this format, and opens it. */
export async function showExample(format: WritableFormat): Promise<void> {
  const name = await freeName(nameAs('example', format));
  await runTask(`Building ${name}`, async (task) => {
    const image = await createImage(name, {
      ...task,
      format,
      from: firstFiles(),
      label: 'Example: checkout',
    });
    try {
      if (format === 'agentfs') await addAgentState(image);
      else if (format !== 'trivialfs') await addHistory(image);
    } finally {
      await image.close();
    }
  });
  showImage(name);
}

function firstFiles(): FolderFile[] {
  const chart = Uint8Array.from(atob(drawChart().replace(/^.*,/, '')), (byte) =>
    byte.charCodeAt(0),
  );
  return Object.entries({ ...PROJECT, '/ci/timings.png': chart }).map(([path, content]) => ({
    path: path.slice(1),
    file: new Blob([content]),
  }));
}

async function addHistory(image: Image): Promise<void> {
  const { files } = image;
  await files.writeFile(TEST_PATH, testWith('await sleep(1000);'));
  await files.writeFile('/ci/debug.log', 'chunk 3 failed, retrying in 80 ms\n'.repeat(200));
  await image.snapshot('Sleep for longer');
  await files.writeFile(TEST_PATH, testWith('await upload.finished;'));
  await files.writeFile(
    '/CHANGELOG.md',
    '# Changes\n\n- The upload test no longer waits on a clock.\n',
  );
  await files.rm('/ci/debug.log');
  await image.snapshot('Await the upload');
}

async function addAgentState({ files, kv, tools }: Image): Promise<void> {
  await files.writeFile(TEST_PATH, testWith('await upload.finished;'));
  await kv.set('example', 'These keys and tool calls are made up.');
  await kv.set('task:goal', 'Make the upload test pass every time');
  await kv.set('task:progress', { step: 4, of: 4, filesChanged: [TEST_PATH] });
  const calls: [name: string, seconds: number, input: object, result?: object, error?: string][] = [
    ['read_file', 0.02, { path: TEST_PATH }, { lines: 18 }],
    ['bash', 4.1, { command: 'npm test -- upload' }, undefined, "Expected 'done', got 'retrying'"],
    ['read_file', 0.03, { path: '/src/upload.ts' }, { lines: 24 }],
    ['edit', 0.05, { path: TEST_PATH, new: 'await upload.finished;' }, { changedLines: 1 }],
    ['bash', 6.4, { command: 'npm test -- upload --repeat 50' }, { passed: 50 }],
  ];
  let start = Date.now() / 1000 - 60;
  for (const [name, seconds, input, result, error] of calls) {
    await tools.record(name, start, start + seconds, input, result, error);
    start += seconds + 1.5;
  }
}

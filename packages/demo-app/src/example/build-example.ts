import type { Context, TurnInfo, Workspace } from 'offshoot';
import type { Place } from '../app/navigation.ts';
import { drawChart, RUN_MS } from './chart.ts';
import { PROJECT, TEST_PATH, testWith } from './project.ts';
import { assistant, AWAITING, AWAITING_SUMMARY, OPENING, SLEEPING, user } from './script.ts';

/** Appends that are made together keep their order, and share one flush. */
function appendAll(context: Context, messages: object[]): Promise<TurnInfo[]> {
  return Promise.all(messages.map((message) => context.append(message)));
}

function write({ files }: Context, path: string, text: string): Promise<void> {
  return files.writeFile(path, text, { recursive: true });
}

/** Stores a run with files, an edit, a fork, a patch, a tombstone and a draft. Returns where to start. */
export async function buildExample(workspace: Workspace): Promise<Place> {
  const run = await workspace.createContext({ title: 'Example: fix a flaky test' });
  await Promise.all(Object.entries(PROJECT).map(([path, text]) => write(run, path, text)));
  await appendAll(run, OPENING);
  // An edit reaches the files between its call and its result.
  const [choice] = await appendAll(run, AWAITING.slice(0, 2));
  await write(run, TEST_PATH, testWith('await upload.finished;'));
  await appendAll(run, AWAITING.slice(2));
  if (!choice) throw new Error('The example has no turn to branch at.');
  const summary = await run.append(assistant('Fixed.'));
  await workspace.patch(summary.id, assistant(AWAITING_SUMMARY));

  const edited = await workspace.edit(choice.id, user('Just sleep for longer.'), {
    title: 'Example: sleep for longer',
  });
  await appendAll(edited, SLEEPING.slice(0, 1));
  await write(edited, TEST_PATH, testWith('await sleep(1000);'));
  await appendAll(edited, SLEEPING.slice(1));

  const fork = await workspace.fork(choice.parentId, { title: 'Example: ask about the timings' });
  await workspace.tombstone((await fork.append(user('Sorry, wrong window.'))).id);
  await write(
    fork,
    '/ci/timings.csv',
    `run,ms\n${RUN_MS.map((ms, at) => `${at + 1},${ms}\n`).join('')}`,
  );
  await fork.append(
    user([
      { type: 'text', text: 'Do these timings from CI fit that?' },
      { type: 'image_url', image_url: { url: drawChart() } },
    ]),
  );
  const draft = await fork.createDraft({ metadata: { role: 'assistant' } });
  await draft.append('They do. Three of the 15 runs cross the 100 ms line, ');
  await draft.append('which is the one in five that you');
  return { context: run.id, turn: choice.id };
}

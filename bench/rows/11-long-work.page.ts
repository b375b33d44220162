import type { Context, Workspace } from 'offshoot';
import { openWorkspace } from 'offshoot/opfs';
import { pathOf } from '../image-trees.ts';
import { lengthOf, longestWait, settled } from '../longest-wait.ts';
import { Messages } from '../messages.ts';
import type { Result } from '../result.ts';

const [CONVERSATIONS, TURNS_EACH, APPENDS, FILES] = [1000, 50, 50_000, 2000];
const IN_FLIGHT = 500;

async function inWaves(count: number, call: (index: number) => Promise<unknown>): Promise<void> {
  for (let done = 0; done < count; done += IN_FLIGHT) {
    await Promise.all(Array.from({ length: IN_FLIGHT }, (_, index) => call(done + index)));
  }
}

async function fill(workspace: Workspace, chat: Context, messages: Messages): Promise<void> {
  await inWaves(APPENDS, () => chat.append(messages.next()));
  await inWaves(FILES, (index) =>
    chat.files.writeFile(pathOf(index), messages.next().content, { recursive: true }),
  );
  await inWaves(FILES, (index) => workspace.kv.set(`key ${index}`, messages.next()));
  await chat.append('The last turn');
}

export default async function measure(): Promise<Result[]> {
  const [workspace, messages] = [await openWorkspace('long-work'), new Messages(200)];
  const chat = await workspace.createContext();
  await fill(workspace, chat, messages);
  const file = new Blob(
    Array.from(
      { length: CONVERSATIONS },
      () => `${JSON.stringify({ messages: messages.take(TURNS_EACH) })}\n`,
    ),
  );

  await settled(file);
  const waitDuring = (work: string, run: () => Promise<boolean>): Promise<Result> =>
    longestWait(work, () => chat.head(), run);
  return [
    await waitDuring(
      'import',
      async () => (await workspace.importConversations(file)).length === CONVERSATIONS,
    ),
    await waitDuring('verify', async () => (await workspace.verify()).ok),
    await waitDuring('export', async () => (await lengthOf(workspace.export())) > file.size),
    await waitDuring('compact', async () => {
      await (await workspace.context(2)).delete();
      return (await workspace.compact()).removedTurns === TURNS_EACH;
    }),
  ];
}

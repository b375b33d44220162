import type { Context, Workspace } from 'offshoot';
import { openWorkspace } from 'offshoot/opfs';
import { pathOf } from '../image-trees.ts';
import { Messages } from '../messages.ts';
import { check, type Result } from '../result.ts';

const [CONVERSATIONS, TURNS_EACH, APPENDS, FILES] = [1000, 50, 50_000, 2000];
const IN_FLIGHT = 500;
/** Past this, a browser calls a task long. */
const UNDER_MS = 50;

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

async function lengthOf(stream: ReadableStream<Uint8Array>): Promise<number> {
  let length = 0;
  await stream.pipeTo(new WritableStream({ write: (chunk) => void (length += chunk.length) }));
  return length;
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

  // The browser goes on storing a new Blob in the background, which is not the worker's doing.
  await file.slice(-1).text();

  /** One small call follows another for as long as the work takes. */
  async function longestWait(work: string, run: () => Promise<boolean>): Promise<Result> {
    const state = { isRunning: true };
    const running = run().finally(() => (state.isRunning = false));
    running.catch(() => undefined);
    let oursMs = 0;
    while (state.isRunning) {
      const start = performance.now();
      await chat.head();
      oursMs = Math.max(oursMs, performance.now() - start);
    }
    check(await running, `${work} to do all its work`);
    return { work: `Longest wait during ${work}`, oursMs, target: { underMs: UNDER_MS } };
  }

  return [
    await longestWait(
      'import',
      async () => (await workspace.importConversations(file)).length === CONVERSATIONS,
    ),
    await longestWait('verify', async () => (await workspace.verify()).ok),
    await longestWait('export', async () => (await lengthOf(workspace.export())) > file.size),
    await longestWait('compact', async () => {
      await (await workspace.context(2)).delete();
      return (await workspace.compact()).removedTurns === TURNS_EACH;
    }),
  ];
}

import {
  convertToModelMessages,
  readUIMessageStream,
  simulateReadableStream,
  stepCountIs,
  streamText,
  tool,
  generateId,
  type UIMessage,
  type UIMessageChunk,
} from 'ai';
import { Bash } from 'just-bash';
import { recordCalls, type Context, type Workspace } from 'offshoot';
import { toBashFs } from 'offshoot/just-bash';
import { z } from 'zod/v4';
import { model } from './model.ts';

/** Streams an answer to the context's history. Each chunk is stored in a draft before it is shown. */
export async function streamAnswer(
  workspace: Workspace,
  context: Context<UIMessage>,
  abortSignal?: AbortSignal,
): Promise<ReadableStream<UIMessageChunk>> {
  const shell = new Bash({ fs: toBashFs(context.files), cwd: '/' });
  async function runCommand({ command }: { command: string }): Promise<string> {
    const { stdout, stderr } = await shell.exec(command, { signal: abortSignal });
    return stdout + stderr;
  }
  const bash = tool({
    description: "Runs a shell command on this conversation's files.",
    inputSchema: z.object({ command: z.string() }),
    execute: recordCalls(workspace.tools, 'bash', runCommand, { contextId: context.id }),
  });

  const history: UIMessage[] = [];
  for await (const turn of context.replay()) history.push(turn.value);
  const messages = await convertToModelMessages(history, { ignoreIncompleteToolCalls: true });

  const draft = await context.createDraft();
  const store = new TransformStream<UIMessageChunk, UIMessageChunk>({
    async transform(chunk, output) {
      await draft.append(`${JSON.stringify(chunk)}\n`);
      output.enqueue(chunk);
    },
  });
  return streamText({ model, messages, tools: { bash }, stopWhen: stepCountIs(10), abortSignal })
    .toUIMessageStream({ generateMessageId: generateId })
    .pipeThrough(store);
}

/** Turns each draft into a message, whether it finished, was stopped or was cut off by a reload. */
export async function sealAnswers(context: Context<UIMessage>): Promise<void> {
  for (const draft of await context.drafts()) {
    const lines = draft.text.split('\n').slice(0, -1);
    const chunks = lines.map((line) => JSON.parse(line) as UIMessageChunk);
    const stream = simulateReadableStream({ chunks, initialDelayInMs: null, chunkDelayInMs: null });
    let message: UIMessage | undefined;
    for await (const soFar of readUIMessageStream({ stream })) message = soFar;
    await (message?.parts.length ? draft.seal(message) : draft.discard());
  }
}

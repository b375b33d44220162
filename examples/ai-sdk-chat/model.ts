// Replace this file with a real model, for example:
//   export const model = createOpenAI({ baseURL: '/your-proxy', apiKey: 'unused' })('MODEL');
import { generateId, simulateReadableStream, type LanguageModel } from 'ai';
import { MockLanguageModelV3 } from 'ai/test';

type StreamResult = Awaited<ReturnType<MockLanguageModelV3['doStream']>>;
type Part = StreamResult['stream'] extends ReadableStream<infer Chunk> ? Chunk : never;

const usage = {
  inputTokens: { total: 0, noCache: 0, cacheRead: 0, cacheWrite: 0 },
  outputTokens: { total: 0, text: 0, reasoning: 0 },
};

function say(text: string): Part[] {
  return [
    { type: 'text-start', id: 'text' },
    ...text.split(/(?= )/).map((delta): Part => ({ type: 'text-delta', id: 'text', delta })),
    { type: 'text-end', id: 'text' },
    { type: 'finish', finishReason: { unified: 'stop', raw: undefined }, usage },
  ];
}

function run(command: string): Part[] {
  const input = JSON.stringify({ command });
  return [
    { type: 'tool-call', toolCallId: generateId(), toolName: 'bash', input },
    { type: 'finish', finishReason: { unified: 'tool-calls', raw: undefined }, usage },
  ];
}

/** The SDK's mock. It runs a message that starts with `$` in the shell, and repeats any other. */
export const model: LanguageModel = new MockLanguageModelV3({
  doStream({ prompt }) {
    const last = prompt.at(-1);
    const part = last?.role === 'user' ? last.content.at(-1) : undefined;
    const text = part?.type === 'text' ? part.text : undefined;
    const chunks = text?.startsWith('$')
      ? run(text.slice(1).trim())
      : say(text === undefined ? 'Done.' : `You said: ${text}`);
    return Promise.resolve({ stream: simulateReadableStream({ chunks, chunkDelayInMs: 25 }) });
  },
});

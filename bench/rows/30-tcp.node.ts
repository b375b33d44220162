import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { connectCxdb } from 'offshoot/node';
import { summarise, type Timing } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { check, type Result } from '../result.ts';

const PROGRAM = fileURLToPath(
  new URL('../../packages/node-adapter/src/cli/main.ts', import.meta.url),
);
/** Not the system's temporary folder, which may be in memory. */
const BUILD = fileURLToPath(new URL('../../build', import.meta.url));
const APPENDS = { warmUp: 640, measured: 3200 };

/** With no pause, a client sends its next append as soon as it has an answer. */
const LOADS = [
  { name: '1 client', clients: 1, meanPauseMs: 0 },
  { name: '32 clients flat out', clients: 32, meanPauseMs: 0 },
  { name: '32 clients at 20 a second', clients: 32, meanPauseMs: 50 },
];

/** Each client appends to a context of its own. */
async function timeAppends(
  url: string,
  { clients, meanPauseMs }: (typeof LOADS)[number],
  messages: Messages,
): Promise<Timing> {
  const encoder = new TextEncoder();
  const count = APPENDS.warmUp + APPENDS.measured;
  const payloads = messages.take(count).map((message) => encoder.encode(JSON.stringify(message)));
  const random = new SeededRandom(1);
  const samplesMs: number[] = [];
  const run = async (): Promise<void> => {
    const client = await connectCxdb(url);
    const { contextId } = await client.createContext();
    for (let [payload, depth] = [payloads.pop(), 0]; payload; payload = payloads.pop(), depth++) {
      if (meanPauseMs > 0) await setTimeout(random.below(2 * meanPauseMs));
      const start = performance.now();
      const turn = await client.append(contextId, payload);
      samplesMs.push(performance.now() - start);
      check(turn.depth === depth, 'each append to extend its chain');
    }
    client.close();
  };
  await Promise.all(Array.from({ length: clients }, run));
  return summarise(samplesMs.slice(APPENDS.warmUp));
}

export default async function measure(): Promise<Result[]> {
  mkdirSync(BUILD, { recursive: true });
  const folder = mkdtempSync(join(BUILD, 'bench-tcp-'));
  const server = spawn(
    process.execPath,
    ['--import', 'tsx', PROGRAM, 'serve', folder, '--port', '0'],
    {
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const exited = once(server, 'exit');
  try {
    let url: string | undefined;
    for await (const line of createInterface(server.stdout))
      if ((url = /tcp:\S+/.exec(line)?.[0])) break;
    check(url !== undefined, 'the server to start');
    const [messages, results]: [Messages, Result[]] = [new Messages(), []];
    for (const load of LOADS) {
      const { medianMs, p99Ms } = await timeAppends(url, load, messages);
      const work = `10 KB append over TCP, ${load.name}`;
      results.push(
        { work: `${work}, p50`, oursMs: medianMs, target: { underMs: 1 } },
        { work: `${work}, p99`, oursMs: p99Ms, target: { underMs: 10 } },
      );
    }
    return results;
  } finally {
    server.kill();
    await exited;
    rmSync(folder, { recursive: true });
  }
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import type { Subject } from '../subject.ts';
import { killRepeatedly } from './killer.ts';
import type { Job } from './victim.ts';

const VICTIM = fileURLToPath(new URL('./process-victim.ts', import.meta.url));
const LONGEST_LIFE_MS = 120_000;

/** Sends SIGKILL to Node processes while they write to real files. */
export async function killProcesses(
  subjects: readonly Subject[],
  seed: number,
  count: number,
): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'offshoot-kills-'));
  const each = Math.ceil(count / subjects.length);
  try {
    await killRepeatedly(subjects, seed, each, (job, afterMs) =>
      runVictim({ ...job, place: join(folder, job.place) }, afterMs),
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  return `${each * subjects.length} processes were killed, and nothing was lost.`;
}

async function runVictim(job: Job, afterMs: number): Promise<number> {
  await writeFile(`${job.place}.job`, serialize(job));
  const child = spawn(process.execPath, ['--import', 'tsx', VICTIM, `${job.place}.job`], {
    timeout: LONGEST_LIFE_MS,
  });
  let [output, errors] = ['', ''];
  child.stdout.on('data', (chunk: Buffer) => {
    if (output === '' && afterMs < Infinity) setTimeout(() => child.kill('SIGKILL'), afterMs);
    output += chunk.toString();
  });
  child.stderr.on('data', (chunk: Buffer) => (errors += chunk.toString()));
  await once(child, 'close');
  if (child.exitCode !== 0 && child.signalCode !== 'SIGKILL') throw new Error(errors || 'It hung.');
  return Number(output.trim().split('\n').at(-1));
}

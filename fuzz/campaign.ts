import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import type { Caps, Job, Lane, Note } from './job.ts';

const CHILD = fileURLToPath(new URL('./child.ts', import.meta.url));
const CAPS: Caps = { cpuMs: 4000, memoryBytes: 768 * 2 ** 20 };

export interface Plan {
  names: string[];
  seed: number;
  /** Shared among the targets. */
  seconds: number;
  /** The least for each target. */
  inputs: number;
  module?: string;
  caps?: Partial<Caps>;
}

export interface Finding {
  name: string;
  seed: number;
  failure: string;
}

/** Resolves to false if an input ended the child. */
async function runChild(job: Job, report: (finding: Finding) => void): Promise<boolean> {
  const child = spawn(process.execPath, ['--import', 'tsx', CHILD, JSON.stringify(job)]);
  const ending = Promise.all([text(child.stderr), once(child, 'close')]);
  let lane: Lane | undefined;
  const end = (at: Lane, ms: number, failure?: string): void => {
    if (failure !== undefined) report({ name: at.name, seed: at.nextSeed, failure });
    at.nextSeed++;
    at.inputs++;
    at.spentMs += ms;
  };
  for await (const line of createInterface(child.stdout)) {
    const note = JSON.parse(line) as Note;
    if (note.kind === 'start') lane = job.lanes.find(({ name }) => name === note.name);
    else if (lane) {
      lane.taken += Number(note.isTaken);
      end(lane, note.ms, note.failure);
      lane = undefined;
    }
  }
  const [errors] = await ending;
  if (child.exitCode === 0 && !lane) return true;
  const failure = `${errors}The process ended with ${child.signalCode ?? String(child.exitCode)}.`;
  if (!lane) throw new Error(`The fuzzer failed between two inputs. ${failure}`);
  end(lane, job.caps.cpuMs, failure);
  return false;
}

/** Feeds each target in a child process, which is replaced whenever an input ends it. */
export async function runCampaign(plan: Plan, report: (finding: Finding) => void): Promise<Lane[]> {
  const job: Job = {
    module: plan.module ?? new URL('./targets/index.ts', import.meta.url).href,
    lanes: plan.names.map((name) => ({
      name,
      nextSeed: plan.seed,
      inputs: 0,
      taken: 0,
      spentMs: 0,
    })),
    inputsPerLane: plan.inputs,
    msPerLane: (plan.seconds * 1000) / plan.names.length,
    caps: { ...CAPS, ...plan.caps },
  };
  while (!(await runChild(job, report)));
  return job.lanes;
}

// Peak memory is a process's, so what it is wanted for runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const STATUS = '/proc/self/status';

/** Runs a script of this folder on a path, and returns the JSON that it prints. */
export function runAlone(script: string, path: string): unknown {
  const args = [...process.execArgv, fileURLToPath(new URL(script, import.meta.url)), path];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

/** Linux carries the parent's `maxRSS` into a new process, and starts only this figure afresh. */
export function peakBytes(): number {
  const status = existsSync(STATUS) ? readFileSync(STATUS, 'utf8') : '';
  return Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024;
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';

/** Runs `code` in another Node process, with the exports of one adapter file as `adapter`. */
export function runChild(file: string, code: string) {
  const url = new URL(`../${file}`, import.meta.url).href;
  const script = `import * as adapter from ${JSON.stringify(url)}; ${code}`;
  const child = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'close');
  const reader = createInterface({ input: child.stdout });
  const lines: string[] = [];
  reader.on('line', (line) => lines.push(line));
  const kill = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  onTestFinished(kill);
  const waitForLines = async (count: number) => {
    const failed = exited.then(() => Promise.reject(new Error('The child ended early.')));
    failed.catch(() => {});
    while (lines.length < count) await Promise.race([once(reader, 'line'), failed]);
  };
  return { lines, waitForLines, kill, exited };
}

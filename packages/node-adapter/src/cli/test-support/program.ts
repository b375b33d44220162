import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import manifest from '../../../../../package.json' with { type: 'json' };
import { scratchFolder } from '../../test-support/scratch-folder.ts';

/** The built program, as users get it. `npm test` builds it first. */
const PROGRAM = fileURLToPath(new URL(`../../../../../${manifest.bin.offshoot}`, import.meta.url));
if (!existsSync(PROGRAM)) throw new Error('Run `npm run build` before these tests.');

export const CHAT = [
  { role: 'user', content: 'Où est le café? 東京 🙂' },
  { role: 'assistant', content: null, tool_calls: [{ id: 'c1', function: { name: 'find' } }] },
  { role: 'tool', tool_call_id: 'c1', content: 'Two streets north. '.repeat(100) },
];

/** A working directory of the running test's own, and ways to run the program in it. */
export function shell() {
  const cwd = scratchFolder();
  const at = (name: string) => join(cwd, name);

  const pipe = (input: string, ...args: string[]) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, ...args], {
      cwd,
      input,
      encoding: 'utf8',
      maxBuffer: Infinity,
    });
    expect(stderr).not.toMatch(/^\s+at .*:\d+:\d+/m);
    return { status, stdout, stderr };
  };
  const run = (...args: string[]) => pipe('', ...args);
  const output = (...args: string[]) => {
    const { status, stdout, stderr } = run(...args);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout;
  };

  return {
    at,
    pipe,
    run,
    /** The output of a run that must succeed without a warning. */
    output,
    json: (...args: string[]) => JSON.parse(output(...args, '--json')),
    /** The exit code and error of a run that must print nothing else. */
    failure(...args: string[]) {
      const { status, stdout, stderr } = run(...args);
      expect(stdout).toBe('');
      return `${status} ${stderr}`;
    },
    start(...args: string[]) {
      const child = spawn(process.execPath, [PROGRAM, ...args], { cwd });
      onTestFinished(() => void child.kill('SIGKILL'));
      let stderr = '';
      child.stderr.on('data', (chunk) => (stderr += chunk));
      return { child, ended: once(child, 'close').then(([status]) => ({ status, stderr })) };
    },
    /** Writes a file, as JSON unless it is text or bytes, and returns its name. */
    write(name: string, content: unknown) {
      const isRaw = typeof content === 'string' || content instanceof Uint8Array;
      writeFileSync(at(name), isRaw ? content : JSON.stringify(content, null, 2));
      return name;
    },
    /** Everything under a folder, with each file's bytes. */
    snapshot: (folder = '.') =>
      Object.fromEntries(
        readdirSync(at(folder), { recursive: true, encoding: 'utf8' }).map((name) => {
          const path = join(at(folder), name);
          return [name, statSync(path).isFile() ? readFileSync(path, 'base64') : 'folder'];
        }),
      ),
  };
}

/** A shell whose `store` has `CHAT` as context 1. */
export function shellWithStore() {
  const sh = shell();
  sh.output('import', 'store', sh.write('chat.json', CHAT));
  return sh;
}

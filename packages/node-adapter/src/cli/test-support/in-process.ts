import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { Writable } from 'node:stream';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from '../../test-support/scratch-folder.ts';
import { runCommandLine } from '../run.ts';
import { Terminal } from '../terminal.ts';

export const BINARY = Buffer.from(Array.from({ length: 70_000 }, (_, at) => (at * 7) % 256));
export const TEXT_NAME = 'docs/résumé 日本.txt';

/** Moves the running test into a folder of its own, whose `source` holds three files. */
export function startInFolder() {
  const earlier = process.cwd();
  process.chdir(scratchFolder());
  onTestFinished(() => process.chdir(earlier));
  write('source/bin/data', BINARY);
  write(`source/${TEXT_NAME}`, 'one\ntwo\n');
  write('source/empty', '');
}

export function write(path: string, content: string | Uint8Array) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, content);
  return path;
}

/** Everything under a folder: a file's bytes, a link's target, or `folder`. */
export function treeOf(folder: string, prefix = ''): Record<string, string> {
  const entries = fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const [path, name] = [`${folder}/${entry.name}`, prefix + entry.name];
    if (entry.isDirectory()) return [[name, 'folder'], ...Object.entries(treeOf(path, `${name}/`))];
    return [
      [
        name,
        entry.isSymbolicLink() ? `-> ${fs.readlinkSync(path)}` : fs.readFileSync(path, 'latin1'),
      ],
    ];
  });
  return Object.fromEntries(entries);
}

export function tcowSample(name: string) {
  const fixtures = '../../../../core/src/tcow/test-support/fixtures';
  return write(
    `${name}.tcow`,
    fs.readFileSync(new URL(`${fixtures}/${name}.tcow`, import.meta.url)),
  );
}

/** Runs a command line without the cost of starting a process. */
export async function run(
  args: string[],
  { isTTY = false, signal = new AbortController().signal } = {},
) {
  const [out, err]: [Buffer[], Buffer[]] = [[], []];
  const sink = (chunks: Buffer[]) =>
    new Writable({ write: (chunk, _, done) => done(void chunks.push(Buffer.from(chunk))) });
  const status = await runCommandLine(
    args,
    new Terminal(Object.assign(sink(out), { isTTY }), sink(err), signal),
  );
  const bytes = Buffer.concat(out);
  return { status, bytes, stdout: bytes.toString(), stderr: Buffer.concat(err).toString() };
}

/** The output of a run that must succeed. */
export async function output(...args: string[]) {
  const { status, stdout, stderr } = await run(args);
  expect(status, stderr).toBe(0);
  return stdout;
}

export const lines = async (...args: string[]) => (await output(...args)).split('\n').slice(0, -1);
export const json = async (...args: string[]) => JSON.parse(await output(...args, '--json'));

/** The exit code and all that went to stderr. */
export async function failure(...args: string[]) {
  const { status, stderr } = await run(args);
  return `${status} ${stderr}`;
}

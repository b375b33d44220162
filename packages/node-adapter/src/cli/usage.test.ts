import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import manifest from '../../../../package.json' with { type: 'json' };
import { COMMANDS } from './commands/index.ts';
import { lines } from './test-support/in-process.ts';
import { CHAT, shell, shellWithStore } from './test-support/program.ts';

test('the help lists every command, and each has its own, which the manual repeats', async () => {
  const sh = shell();
  const help = sh.output('--help');
  const manual = readFileSync(new URL('../../../../docs/command-line.md', import.meta.url), 'utf8');
  for (const { name } of COMMANDS) {
    expect(help).toContain(`\n  ${name} `);
    const [usage = ''] = await lines(name, '--help');
    expect(usage).toMatch(`Usage: offshoot ${name} `);
    expect(manual.includes(usage.slice('Usage: '.length)), usage).toBe(true);
  }
  expect(sh.output('help', 'fork')).toMatch(/--title TEXT/);
  expect(sh.output('--version')).toBe(`${manifest.version}\n`);
});

test.each([
  [[], /^1 .*Usage: offshoot COMMAND/s],
  [['frok'], /^1 error: "frok" is not a command/],
  [['import', 'store'], /^1 error: FILE is missing. Usage: offshoot import STORE FILE/],
  [['info', 'a', 'b'], /^1 error: "b" is one argument too many/],
  [['info', 'a', '--jsn'], /^1 error: Unknown option '--jsn'. Usage/],
  [['compact', ''], /^1 error: An argument is empty/],
  [['fork', 'store', '1e3'], /^1 error: "1e3" is not a turn id/],
])('%j is a usage error', (args, error) => expect(shell().failure(...args)).toMatch(error));

test('a path with no store is named, and no store is made there', () => {
  const sh = shell();
  mkdirSync(sh.at('notes'));
  sh.write('notes/a.txt', 'mine');
  sh.write('chat.json', CHAT);
  const before = sh.snapshot();
  expect(sh.failure('info', 'nothing')).toBe('3 error: nothing does not exist.\n');
  expect(sh.failure('fork', 'nothing', '1')).toMatch(/^3 /);
  expect(sh.failure('compact', 'notes')).toMatch(/^2 error: notes is not a store/);
  expect(sh.failure('import', 'notes', 'chat.json')).toMatch(/^2 error: notes is not a store/);
  expect(sh.failure('log', 'chat.json')).toMatch(/^2 .*offshoot import/);
  expect(sh.snapshot()).toEqual(before);
});

test('an id that is not there exits with 3', () => {
  const sh = shellWithStore();
  expect(sh.failure('export', 'store', '9')).toMatch(/^3 .*context 9/i);
  expect(sh.failure('log', 'store', '--context', '9')).toMatch(/^3 .*context 9/i);
  expect(sh.failure('fork', 'store', '9')).toMatch(/^3 .*turn 9/i);
});

test('stored text and file names never reach the terminal as control codes', () => {
  const sh = shell();
  const text = 'a\x1b[2J\x07\x9b1m\x7f\r\nb\u202e\u2028c';
  const messages = [{ role: 'user', content: text }];
  const printed = [
    sh.output('import', 'store', sh.write('chat.json', { title: text, messages })),
    sh.output('log', 'store'),
    sh.output('log', 'store', '--json'),
    sh.output('export', 'store', '1'),
    sh.failure('info', text),
  ];
  for (const output of printed) {
    expect(output).toContain('a\\u001b[2J');
    expect(output).not.toMatch(/(?!\n)[\p{Cc}\u202e\u2028]|\nb/u);
  }
  expect(JSON.parse(printed[2]!).contexts[0].title).toBe(text);
  expect(JSON.parse(printed[3]!)).toEqual(messages);
});

test('a long output ends quietly when its reader goes, and with 130 on Ctrl-C', async () => {
  const sh = shell();
  const messages = Array(200).fill({ role: 'user', content: 'x'.repeat(50_000) });
  sh.output('import', 'store', sh.write('long.json', messages));

  const headed = sh.start('export', 'store', '1');
  await once(headed.child.stdout, 'readable');
  headed.child.stdout.destroy();
  expect(await headed.ended).toEqual({ status: 0, stderr: '' });

  const interrupted = sh.start('export', 'store', '1');
  await once(interrupted.child.stdout, 'readable');
  interrupted.child.kill('SIGINT');
  expect(await interrupted.ended).toMatchObject({ status: 130 });
});

// A made-up run of a coding agent, in the OpenAI message format.

export const user = (content: unknown): object => ({ role: 'user', content });
export const assistant = (content: unknown): object => ({ role: 'assistant', content });

function toolUse(id: string, say: string, name: string, input: object, output: string): object[] {
  const call = { id, type: 'function', function: { name, arguments: JSON.stringify(input) } };
  return [
    { role: 'assistant', content: say, tool_calls: [call] },
    { role: 'tool', tool_call_id: id, name, content: output },
  ];
}

const PASSING_RUNS = Array.from(
  { length: 50 },
  (_, run) =>
    `run ${run + 1}/50  ✓ test/upload.test.ts > retries a failed chunk, and reports the upload as done`,
).join('\n');

const rerun = (id: string): object[] =>
  toolUse(
    id,
    'Running it 50 times under load.',
    'bash',
    { command: 'npm test -- upload --repeat 50' },
    `${PASSING_RUNS}\n\n50 passed, 0 failed`,
  );

export const OPENING = [
  { role: 'system', content: 'This is a made-up example. You are a coding agent with a shell.' },
  user('`upload.test.ts` fails about one run in five on CI, but never on my laptop. Why?'),
  ...toolUse(
    'call_1',
    'A test that fails only on a slow machine is usually waiting on a clock. Let me look.',
    'bash',
    { command: 'grep -n -B1 -A1 sleep test/upload.test.ts' },
    "14-  const upload = startUpload(file, { retryDelayMs: 80 });\n15:  await sleep(100);\n16-  expect(upload.state).toBe('done');",
  ),
  assistant(
    'It is a **race**. The test sleeps for 100 ms and the retry alone takes 80, which leaves 20 ms for a busy runner. There are two ways out:\n\n' +
      '| Fix | Test time | Can still flake |\n|---|--:|---|\n| Await the upload | 85 ms | No |\n| Sleep for longer | 1,000 ms | Yes, rarely |',
  ),
];

export const AWAITING = [
  user('Await the upload.'),
  ...toolUse(
    'call_2',
    'Replacing the sleep.',
    'edit',
    { path: 'test/upload.test.ts', old: 'await sleep(100);', new: 'await upload.finished;' },
    'Edited 1 line.',
  ),
  ...rerun('call_3'),
];

export const AWAITING_SUMMARY =
  'Fixed: all 50 runs pass, and the test no longer depends on the clock.\n\n```diff\n-  await sleep(100);\n+  await upload.finished;\n```';

export const SLEEPING = [
  ...toolUse(
    'call_2',
    'Raising the sleep to a second.',
    'edit',
    { path: 'test/upload.test.ts', old: 'sleep(100)', new: 'sleep(1000)' },
    'Edited 1 line.',
  ),
  ...rerun('call_3'),
  assistant('All 50 runs pass, but each now takes a second, and the race is still there.'),
];

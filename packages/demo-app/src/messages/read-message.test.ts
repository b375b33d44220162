import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editForms } from '../conversation/edit-forms.ts';
import type { Part } from './message.ts';
import { messageLike } from './new-message.ts';
import { readMessage } from './read-message.ts';

const outline = (part: Part): string =>
  'parts' in part
    ? `${part.kind} ${part.name ?? part.callId}(${part.parts.map(outline).join()})`
    : `${part.kind} ${'text' in part ? part.text : 'label' in part ? part.label : part.mediaType}`;
const read = (value: unknown) => [
  readMessage(value).role,
  ...readMessage(value).parts.map(outline),
];

const PNG = 'iVBORw0KGgoAAAANSUhEUg==';
const SAMPLES: [string, unknown, string[]][] = [
  [
    'OpenAI',
    {
      role: 'assistant',
      content: 'Hi',
      tool_calls: [{ id: 'c', function: { name: 'ls', arguments: '{}' } }],
    },
    ['assistant', 'prose Hi', 'call ls(code {})'],
  ],
  [
    'SWE-agent',
    { role: 'tool', content: 'out', tool_call_ids: ['c'] },
    ['tool', 'result c(code out)'],
  ],
  [
    'content blocks',
    {
      role: 'assistant',
      content: [
        { type: 'thinking', thinking: 'Hm' },
        { type: 'image', source: { type: 'base64', data: PNG } },
        { type: 'tool_use', name: 'ls', input: {} },
      ],
    },
    ['assistant', 'reasoning Hm', 'image image/png', 'call ls(code {})'],
  ],
  [
    'a result block',
    { role: 'user', content: [{ type: 'tool_result', tool_use_id: 'c', content: 'out' }] },
    ['tool', 'result c(code out)'],
  ],
  [
    'AI SDK',
    {
      role: 'assistant',
      parts: [
        { type: 'step-start' },
        { type: 'tool-ls', input: {}, output: 'out' },
        { type: 'text', text: 'Hi' },
      ],
    },
    ['assistant', 'call ls(code {})', 'result ls(code out)', 'prose Hi'],
  ],
  [
    'ChatGPT',
    {
      author: { role: 'user' },
      content: {
        content_type: 'multimodal_text',
        parts: [{ content_type: 'image_asset_pointer', asset_pointer: 'file-service://a' }, 'Hi'],
      },
    },
    ['user', 'attachment Image, not loaded', 'prose Hi'],
  ],
  [
    'CXDB',
    { 1: 'assistant_turn', 11: { 1: 'Hi', 2: [{ 2: 'ls', 3: '{}', 8: { 1: 'out' } }] } },
    ['assistant', 'prose Hi', 'call ls(code {})', 'result ls(code out)'],
  ],
  [
    'CXDB with number keys',
    new Map<number, unknown>([
      [1, 'user_input'],
      [10, new Map([[1, 'Hi']])],
    ]),
    ['user', 'prose Hi'],
  ],
  ['bytes', new TextEncoder().encode('Hi'), ['other', 'code Hi']],
  ['other data', [1], ['other', 'code [\n  1\n]']],
];

test.each(SAMPLES)('%s is read into its parts', (_name, value, expected) => {
  expect(read(value)).toEqual(expected);
});

test.each(SAMPLES)('%s can be answered, and is kept whole by an empty edit', (_name, value) => {
  expect(read(messageLike(value, 'user', 'Next'))).toEqual(['user', 'prose Next']);
  for (const form of editForms(value)) expect(form.build([])).toEqual(value);
});

test('an edit changes one string, and keeps the other keys in their order', () => {
  const [form] = editForms({ z: 1, role: 'user', content: [{ type: 'text', text: 'a', b: 2 }] });
  expect(JSON.stringify(form!.build(['new']))).toBe(
    '{"z":1,"role":"user","content":[{"type":"text","text":"new","b":2}]}',
  );
});

test('a value of any shape is read, and an empty edit keeps it', () => {
  const words = fc.constantFrom(
    ...'role content parts type text author message tool_calls function user tool image tool_use tool-x 1 11'.split(
      ' ',
    ),
  );
  fc.assert(
    fc.property(
      fc.anything({
        key: words,
        values: [words, fc.integer(), fc.constant(null)],
        withMap: true,
        withBigInt: true,
        maxKeys: 8,
      }),
      (value) => {
        expect(readMessage(value).parts).toBeInstanceOf(Array);
        for (const form of editForms(value)) expect(form.build([])).toEqual(value);
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

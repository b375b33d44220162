import { describe, expect, test } from 'vitest';
import { toUtf8 } from '../base/bytes.ts';
import { MIB } from '../base/limits.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { file, tarOf } from '../tar/test-support/tars.ts';
import { readConversations } from './read-conversations.ts';
import {
  assistant,
  jsonLines,
  readAll,
  refusalOf,
  user,
  valuesOf,
} from './test-support/read-all.ts';

const chat = [user('Why does it fail?'), assistant('The import path changed.')];
const other = [user('Second'), assistant('Yes')];
const json = (value: unknown) => JSON.stringify(value, null, 2);

describe('message styles', () => {
  test.each<[string, unknown[]]>([
    ['OpenAI chat', [user('Hi'), { role: 'assistant', content: null, tool_calls: [{ id: 'c' }] }]],
    [
      'OpenAI Responses',
      [
        { type: 'reasoning', summary: [] },
        { type: 'message', role: 'user', content: [{ type: 'input_text', text: 'Hi' }] },
        { type: 'function_call', call_id: 'c', name: 'ls', arguments: '{}' },
        { type: 'function_call_output', call_id: 'c', output: 'a.txt' },
      ],
    ],
    ['content blocks', [user([{ type: 'image' }, { type: 'text', text: 'Hi' }])]],
    ['AI SDK', [{ id: 'a', role: 'user', parts: [{ type: 'text', text: 'Hi' }] }]],
    ['Gemini', [{ parts: [{ text: 'No role' }] }, { role: 'user', parts: [{ text: 'Hi' }] }]],
    ['ShareGPT', [{ from: 'human', value: 'Hi' }]],
    ['Claude', [{ sender: 'human', text: '', content: [{ type: 'text', text: 'Hi' }] }]],
    ['LangChain dicts', [{ type: 'human', data: { content: 'Hi' } }]],
    ['LangChain dumps', [{ lc: 1, id: ['messages', 'HumanMessage'], kwargs: { content: 'Hi' } }]],
    ['a session log', [{ type: 'summary' }, { type: 'user', message: user('Hi') }]],
    ['an event log', [{ type: 'session_meta' }, { type: 'response_item', payload: user('Hi') }]],
  ])('%s messages are kept whole, in a chain', (_, values) => {
    const messages = values.map((value, index) => ({ parent: index - 1, value }));
    expect(readAll(json(values))).toEqual([{ title: 'Hi', messages }]);
    expect(readAll(jsonLines(values))).toEqual([{ title: 'Hi', messages }]);
  });

  test('a __proto__ key is data', () => {
    const text = '{"role":"user","content":"Hi","__proto__":{"admin":true}}';
    const [[message]] = valuesOf(text) as [[object]];
    expect(JSON.stringify(message)).toBe(text);
    expect(Object.getPrototypeOf(message)).toBe(Object.prototype);
  });

  test('a 64-bit id keeps its digits', () => {
    expect(
      valuesOf('{"role":"user","content":[1234567890123456789,100000000000000000000]}'),
    ).toEqual([[user([1234567890123456789n, 1e20])]]);
  });

  test('the NaN and Infinity that Python writes are numbers', () => {
    expect(valuesOf('{"role":"user","content":[NaN,Infinity,-Infinity]}')).toEqual([
      [user([NaN, Infinity, -Infinity])],
    ]);
  });

  test('a message that has a list of its own is still a message', () => {
    const message = { ...user('Hi'), history: other };
    expect(valuesOf(json([message]))).toEqual([[message]]);
  });

  test('times are taken if they are unambiguous', () => {
    const times = [
      1714585031.15,
      1714585031150,
      '2024-05-01T19:37:11.150+02:00',
      '2024-05-01 17:37',
      -1,
    ];
    const [conversation] = readAll(json(times.map((createdAt) => ({ ...user('Hi'), createdAt }))));
    const ms = Date.UTC(2024, 4, 1, 17, 37, 11, 150);
    expect(conversation!.messages.map((m) => m.createdAt)).toEqual([
      ms,
      ms,
      ms,
      undefined,
      undefined,
    ]);
  });

  test("Claude's regenerated answers stay branches", () => {
    const root = '00000000-0000-4000-8000-000000000000';
    const links = Object.entries({ a: root, b: 'a', c: 'a', d: root, e: 'c' });
    const chat_messages = links.map(([uuid, parent_message_uuid]) => ({
      uuid,
      parent_message_uuid,
      sender: 'human',
      text: uuid,
    }));
    const [conversation] = readAll(json([{ name: 'Named', chat_messages }]));
    expect(conversation!.title).toBe('Named');
    expect(conversation!.messages.map(({ parent }) => parent)).toEqual([-1, 0, 0, -1, 2]);
  });
});

describe('containers', () => {
  test.each(['messages', 'history', 'chat_messages', 'conversations', 'contents'])(
    'an object holds its messages under %s',
    (key) => expect(valuesOf(json({ model: 'm', [key]: chat }))).toEqual([chat]),
  );

  test.each([
    ['an array of objects', json([{ messages: chat }, { messages: [] }, { history: other }])],
    ['an array of arrays', json([chat, [], other])],
    ['lines of objects', jsonLines([{ messages: chat }, { messages: other }])],
    ['lines of arrays', jsonLines([chat, other])],
    ['lines of both', jsonLines([chat, { messages: other }])],
    ['indented values end to end', json({ messages: chat }) + json({ messages: other })],
    [
      'an object of conversations',
      json({ conversations: [{ messages: chat }, { messages: other }] }),
    ],
  ])('%s gives each conversation', (_, text) => expect(valuesOf(text)).toEqual([chat, other]));

  test('of two lists, the one with messages is read', () => {
    expect(valuesOf(json({ messages: ['ok'], history: chat }))).toEqual([chat]);
  });
});

describe('titles', () => {
  const titleOf = (value: unknown) => readAll(json(value), 'runs/today.json')[0]!.title;

  test("the file's own comes first, then the user's first words, then the file's name", () => {
    expect(titleOf({ title: ' Mine ', messages: chat })).toBe('Mine');
    expect(titleOf({ title: '', messages: [assistant('Hello'), user(' a\n\n b ')] })).toBe('a b');
    expect(titleOf([assistant('Hello')])).toBe('today.json');
  });

  test('a long one is cut between characters', () => {
    expect(titleOf([user('🙂'.repeat(100))])).toBe(`${'🙂'.repeat(39)}…`);
    expect(titleOf({ title: 'x'.repeat(5000), messages: chat })).toHaveLength(4096);
  });
});

describe('a file that is refused', () => {
  const [first, second] = chat.map((message) => JSON.stringify(message));

  test.each([
    ['nothing', '', /is empty/],
    ['blank lines', '\n \n', /holds no messages/],
    ['an empty array', '[]', /holds no messages/],
    ['empty conversations', '[{"messages":[]}]', /holds no messages/],
    ['other JSON', '{"name":"a","version":"1"}', /line 1: found an object with "name", "version"/],
    ['a table of users', '[\n{"name":"a","role":"user"}]', /line 2: .*not a chat message/],
    ['typed things', '[{"type":"Feature"}]', /not a chat message/],
    ['prose', 'Dear reader', /line 1, column 1: this is not a conversation file/],
    ['a stray value', `${first}\n\n42\n`, /line 3: found 42/],
    ['a nested stray value', `{"messages":[\n${first},\nnull\n]}`, /line 3: found null/],
    ['a stray object', `{"messages":[\n${first},\n{"a":1}]}`, /line 3: found an object with "a"/],
    ['mixed lines', `${first}\n{"messages":[${first}]}`, /line 2: .*whole conversation/],
    ['lines mixed the other way', `{"messages":[${first}]}\n${first}`, /line 2: .*single message/],
    [
      'a trailing comma',
      `[\n${first},\n]`,
      /line 3, column 1: .*expected a value, but found "]". Remove/,
    ],
    ['a missing comma', `[\n${first}\n${second}\n]`, /line 3, column 1: .*expected ","/],
    ['single quotes', `${first}\n{'role': 1}`, /line 2, column 2: .*key in double quotes/],
    ['a bare word', `${first}\n{"score": None}`, /line 2, column 11: .*found "None"/],
    ['a comma after the last key', '{"role":"user",}', /line 1, column 16: .*Remove the comma/],
    ['a comment', `${first}\n// note`, /line 2, column 1: .*comment/],
    ['a code fence', '```json\n[]\n```', /line 1, column 1: .*code fence/],
    ['a Windows path', `${first}\n{"a":"C:\\Users"}`, /line 2, column 9: a backslash before "U"/],
    ['a raw tab', `{"a":"\t"}`, /line 1, column 7: .*control character/],
    ['a line cut in a string', `${first}\n{"role":"us\n${second}`, /line 2, .*ends inside/],
    ['a line cut after a value', `${first}\n{"role":"user"\n${second}`, /line 2: the line ends/],
    [
      'a line cut after a colon',
      `${first}\n{"role":\n${second}\n${second}`,
      /line 2: the line ends/,
    ],
    ['a first line that is cut', `{"role":"user"\n${second}`, /line 1: the line ends/],
    ['a last line that is cut', `${first}\n{"role":\n\n`, /line 2: the line ends/],
    ['a cut array', `[\n${first},\n${second}\n\n`, /line 3: .*cut short/],
    ['a cut string', `[\n{"role":"us`, /line 2, .*cut short/],
  ])('%s names the file, the line and the cause', (_, text, cause) => {
    for (const lineEnd of ['\n', '\r\n', '\r']) {
      const refusal = refusalOf(text.replaceAll('\n', lineEnd));
      expect(refusal).toMatch(/^EFORMAT chat\.json/);
      expect(refusal).toMatch(cause);
    }
  });

  test('gzip and tar are named', () => {
    expect(refusalOf(tarOf([file('turns/turns.log')]))).toMatch(/is a tar/);
    expect(refusalOf(Uint8Array.of(0x1f, 0x8b, 8, 0))).toMatch(/gzip/);
  });
});

describe('limits', () => {
  const nested = (depth: number) =>
    `{"role":"user","content":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;

  test('a message may nest 256 levels, whatever is around it', () => {
    for (const wrap of [(m: string) => m, (m: string) => `[{"messages":[${m}]}]`]) {
      expect(readAll(wrap(nested(256)))).toHaveLength(1);
      expect(refusalOf(`\n${wrap(nested(257))}`)).toMatch(/^ELIMIT chat\.json, line 2.*256/);
    }
    expect(refusalOf('['.repeat(MIB))).toMatch(/^ELIMIT.*256/);
  });

  test('a message may be 64 MiB, counted in bytes', () => {
    expect(readAll(json([user('a'.repeat(64 * MIB - 100))]))).toHaveLength(1);
    expect(refusalOf(json([user('a'.repeat(64 * MIB + 1))]))).toMatch(/^ELIMIT.*line 4.*64 MiB/);
    expect(refusalOf(json([user('東'.repeat(22 * MIB))]))).toMatch(/^ELIMIT.*line 2.*64 MiB/);
  });
});

test('a large export is handed out as it is read, with steady progress', () => {
  const conversation = { messages: [user('x'.repeat(1000))] };
  const bytes = toUtf8(JSON.stringify(Array(8000).fill(conversation)));
  const steps = [...readConversations(new MemoryDevice(bytes), 'big.json')];
  const done = steps.map(({ progress }) => progress.done);
  expect(steps.filter((step) => step.conversation)).toHaveLength(8000);
  expect(steps.find((step) => step.conversation)!.progress.done).toBeLessThan(bytes.length / 100);
  expect(done.every((at, i) => at >= (done[i - 1] ?? 0) && at - (done[i - 1] ?? 0) < MIB / 8)).toBe(
    true,
  );
  expect(steps.at(-1)!.progress).toMatchObject({ done: bytes.length, total: bytes.length });
});

import { expect, test } from 'vitest';
import { readAll, refusalOf } from './test-support/read-all.ts';

const said = (id: string) => ({ id, author: { role: 'user' }, content: { parts: [id] } });

/** Nodes by id, each with its parent. An id that starts with `_` has no message. */
function conversationOf(parents: [id: string, parent: string | null, children?: string[]][]) {
  const nodes = parents.map(([id, parent, children = []]) => [
    id,
    { id, message: id.startsWith('_') ? null : said(id), parent, children },
  ]);
  return { title: 'Tree', create_time: 1700000000.5, mapping: Object.fromEntries(nodes) };
}

const textOf = (...args: Parameters<typeof conversationOf>) =>
  JSON.stringify(conversationOf(...args), null, 1);

function edgesOf(text: string) {
  const ids = (value: unknown) => (value as { id: string } | undefined)?.id ?? '';
  return readAll(text).map(({ messages }) =>
    messages.map(({ parent, value }) => `${ids(messages[parent]?.value)}>${ids(value)}`).join(' '),
  );
}

test('branches come depth first, in the order of children, whatever the order of the nodes', () => {
  const text = textOf([
    ['late', 'a'],
    ['end', 'early'],
    ['early', 'a'],
    ['a', '_root', ['early', 'late']],
    ['_root', null],
  ]);
  expect(edgesOf(text)).toEqual(['>a a>early early>end a>late']);
  expect(edgesOf(`[${text},${text}]`)).toHaveLength(2);
});

test('a message is kept whole, and has the time of its conversation if it has none', () => {
  expect(readAll(textOf([['a', null]]))).toEqual([
    { title: 'Tree', messages: [{ parent: -1, value: said('a'), createdAt: 1700000000500 }] },
  ]);
});

test('nodes without a message are passed over, at the root, between and at a leaf', () => {
  const text = textOf([
    ['_root', null],
    ['a', '_root'],
    ['b', '_root'],
    ['_gap', 'b'],
    ['c', '_gap'],
    ['_leaf', 'c'],
    ['__proto__', null],
    ['constructor', '__proto__'],
  ]);
  expect(edgesOf(text)).toEqual(['>a >b b>c >constructor']);
});

test('children stand in for a missing parent key', () => {
  const mapping = { b: { message: said('b') }, a: { message: said('a'), children: ['b', 'gone'] } };
  expect(edgesOf(JSON.stringify({ mapping }))).toEqual(['>a a>b']);
});

test('an empty conversation is left out of an export', () => {
  expect(edgesOf(`[${textOf([['_root', null]])},${textOf([])},${textOf([['a', null]])}]`)).toEqual([
    '>a',
  ]);
});

test('a cycle and a missing parent are refused with the node and its line', () => {
  const cycle = textOf([
    ['a', null],
    ['b', 'c'],
    ['c', 'b'],
  ]);
  const line = cycle.split('\n').indexOf('  "b": {') + 1;
  expect(refusalOf(cycle)).toMatch(new RegExp(`^EFORMAT chat.json, line ${line}: .*"b".* cycle`));
  expect(refusalOf(textOf([['a', 'a']]))).toMatch(/cycle/);
  expect(refusalOf(textOf([['a', 'gone']]))).toMatch(/line 5: .*"a", "gone", is missing/);
});

test('a chain may be 100,000 deep', () => {
  const chain = Array.from({ length: 100_000 }, (_, i): [string, string | null] => [
    `n${i}`,
    i === 0 ? null : `n${i - 1}`,
  ]);
  const [{ messages }] = readAll(JSON.stringify(conversationOf(chain.reverse()))) as [any];
  expect(messages).toHaveLength(100_000);
  expect(messages.every((message: any, index: number) => message.parent === index - 1)).toBe(true);
});

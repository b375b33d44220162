import { zipSync } from 'fflate';
import { toUtf8 } from '@offshoot/core/base/bytes.ts';
import { finish } from '@offshoot/core/base/steps.ts';
import { writeJsonArray } from '@offshoot/core/transcripts/write-json-array.ts';
import { importConversations } from '@offshoot/core/workspace/import-conversations.ts';
import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { mutateBytes } from '../mutate-bytes.ts';
import { mutateValue } from '../mutate-value.ts';
import { SmallDevice, SmallVolume } from '../small-disk.ts';
import { attemptEach, type Target } from '../target.ts';
import { openStore } from './turn-store.ts';

const MESSAGES = [
  { role: 'user', content: 'Hello é😀', timestamp: '2024-01-01T00:00:00Z' },
  { role: 'assistant', content: [{ type: 'text', text: 'Hi' }], tool_calls: [{ id: 'a' }] },
];

function node(id: string, parent: string | null, children: string[]): [string, object] {
  const message = { author: { role: 'user' }, content: { parts: [id] }, create_time: 1.7e9 };
  return [id, { id, parent, children, message: parent && message }];
}

const NODES = [
  node('r', null, ['a']),
  node('a', 'r', ['b', 'c']),
  node('b', 'a', []),
  node('c', 'a', []),
];
const SAMPLES = [
  MESSAGES,
  { title: 'Held', history: MESSAGES },
  [{ name: 'Claude', chat_messages: [{ sender: 'human', text: 'Hi', created_at: '2024-01-01' }] }],
  [{ title: 'Tree', create_time: 1.7e9, current_node: 'b', mapping: Object.fromEntries(NODES) }],
];

function mutatedText(random: SeededRandom): Uint8Array {
  let value: unknown = random.pick(SAMPLES);
  while (!random.oneIn(3)) value = mutateValue(value, random);
  const items = Array.isArray(value) && random.oneIn(3) ? (value as unknown[]) : [value];
  const text = items.map((item) => JSON.stringify(item)).join('\n');
  const bytes = random.oneIn(8) ? Buffer.from(`\ufeff${text}`, 'utf16le') : toUtf8(text);
  return random.oneIn(3) ? mutateBytes(bytes, random) : bytes;
}

async function importBytes(bytes: Uint8Array): Promise<boolean> {
  const store = await openStore(new SmallVolume());
  return attemptEach(() => {
    const file = { device: new SmallDevice(bytes), name: 'a.json' };
    for (const { id } of finish(importConversations(store, [file]))) {
      Array.from(writeJsonArray(store.last(id, 10).map(({ value }) => value)));
    }
  });
}

export const conversations: Target = () => (random) => importBytes(mutatedText(random));

export const zip: Target = () => (random) => {
  const members = {
    'export/conversations-000.json': toUtf8(JSON.stringify(random.pick(SAMPLES))),
    'export/conversations-001.json': random.oneIn(4)
      ? mutatedText(random)
      : toUtf8(JSON.stringify(MESSAGES)),
  };
  const bytes = zipSync(members, { level: random.pick([0, 6] as const), mtime: 1e12 });
  return importBytes(random.oneIn(8) ? bytes : mutateBytes(bytes, random));
};

// The stated limits and costs that the tests of no one format cover.
import { expect, test } from 'vitest';
import { openAgentFsOnSql } from '@offshoot/core/agentfs/open-on-sql.ts';
import { strictSql } from '@offshoot/core/agentfs/test-support/strict-sql.ts';
import { concatBytes, toUtf8 } from '@offshoot/core/base/bytes.ts';
import { openImageEngine } from '@offshoot/core/inspect/formats.ts';
import { checkWorkspaceCall } from '@offshoot/core/protocol/call-shapes.ts';
import { LongCalls } from '@offshoot/core/protocol/long-calls.ts';
import { writeTar } from '@offshoot/core/tar/write-tar.ts';
import { decodeTrailer, encodeTrailer } from '@offshoot/core/tcow/trailer.ts';
import { compactStore } from '@offshoot/core/turns/compaction.ts';
import { SmallDevice, SmallVolume } from './small-disk.ts';
import { openStore } from './targets/turn-store.ts';

const failsWith = (code: string) => expect.objectContaining({ code });
const PROTO_JSON = '{"__proto__":{"polluted":true},"constructor":1}';

test('names may have 4,096 characters, and a draft 64 KiB of metadata', async () => {
  const store = await openStore(new SmallVolume());
  const { id } = store.createContext();
  for (const [most, call] of [
    [4096, (text) => store.renameContext(id, text)],
    [4096, (type) => store.append(id, 0, { type })],
    [4096, (idempotencyKey) => store.append(id, 0, { idempotencyKey })],
    [65_534, (metadata) => store.createDraft(id, { metadata })],
  ] as const) {
    call('x'.repeat(most));
    expect(() => call('x'.repeat(most + 1))).toThrow(failsWith('ELIMIT'));
  }
});

test('a tar whose names imply over 1,000,000 entries is refused', async () => {
  const members = Array.from({ length: 501 }, (_, at) => ({
    name: `${at}/${'a/'.repeat(2000)}`,
    type: 'directory' as const,
  }));
  const tar = new SmallDevice(concatBytes([...writeTar(members)]));
  await expect(openImageEngine(tar)).rejects.toMatchObject({ code: 'ELIMIT' });
});

test('a client may have 1,024 long calls open', () => {
  const calls = new LongCalls({ platform: {} } as any, () => undefined);
  const start = (id: number) =>
    calls.start(id, { kind: 'task', run: () => new Promise(() => undefined) }, []);
  for (let id = 0; id < 1024; id++) start(id);
  expect(() => start(1024)).toThrow(failsWith('ELIMIT'));
});

test.each([
  ['compact', []],
  ['readFiles', [{ contextId: 1 }, 'readFile']],
  ['writeFiles', [{ contextId: 1 }, 'writeFile', ['/a', [null], {}]]],
  ['writeFiles', [{ contextId: { toString: 1 } }, 'rm', []]],
  ['readState', ['tools', 'list', [null]]],
])('a call of %s from a socket is refused with %j', (name, args) => {
  expect(() => checkWorkspaceCall(name, args)).toThrow(failsWith('EINVAL'));
  checkWorkspaceCall('append', [1, { toString: 'is only a key in a value' }]);
});

test('__proto__ is data in a JSON payload, a draft, a key and a TCOW trailer', async () => {
  const [volume, value] = [new SmallVolume(), JSON.parse(PROTO_JSON)];
  const first = await openStore(volume, 1);
  first.append(first.createContext().id, toUtf8(PROTO_JSON), { codec: 3 });
  first.createDraft(1, { metadata: value });
  first.close();
  const store = await openStore(volume);
  const agent = openAgentFsOnSql(await strictSql());
  agent.kv.set('__proto__', value);
  const trailer = encodeTrailer({ layers: [], lastModified: '', label: null, unknown: value }, 16);
  const read = [
    store.turn(1).value,
    store.drafts(1)[0].metadata,
    agent.kv.get('__proto__'),
    decodeTrailer(trailer.subarray(0, -16), 16, 'a').unknown,
  ];
  expect(read.map((each) => JSON.stringify(each))).toEqual(read.map(() => PROTO_JSON));
});

test('a key holds whichever step of a compaction it is given at', async () => {
  const store = await openStore(new SmallVolume());
  const { id } = store.createContext();
  const turnIds: number[] = [];
  const append = (at: number) => store.append(id, at, { idempotencyKey: `${at}`.padEnd(4000) }).id;
  while (turnIds.length < 20) turnIds.push(append(turnIds.length));
  const phases = new Set();
  for (const { phase, done } of compactStore(store.engine, {})) {
    phases.add(phase);
    if (phase !== 'Copying' || done < 10) turnIds.push(append(turnIds.length));
  }
  expect(phases).toContain('Reading offshoot/keys.log');
  expect(turnIds.map((_, at) => append(at))).toEqual(turnIds);
});

test('removing a tree takes no statement for each entry (agentfs 130)', async () => {
  const [sql, counts] = [await strictSql(), [] as number[]];
  let statements = 0;
  const agent = openAgentFsOnSql({ ...sql, run: (...call) => (statements++, sql.run(...call)) });
  for (const files of [10, 1000]) {
    agent.batch(() => {
      for (let at = 0; at < files; at++) agent.writeFile(`/tree/${at % 10}/${at}`, 'x');
    });
    statements = 0;
    agent.rm('/tree', { recursive: true });
    counts.push(statements);
  }
  expect(counts[1]).toBeLessThanOrEqual(counts[0]);
  expect(agent.readdir('/')).toEqual([]);
});

test('a checkpoint of a long history costs what one of a short history does (langgraph 7547)', async () => {
  const volume = new SmallVolume();
  const sizes: number[] = [];
  for (let round = 0; round < 5; round++) {
    const store = await openStore(volume);
    sizes.push(store.info().fileBytes);
    const id = round === 0 ? store.createContext().id : 1;
    for (let at = 0; at < 100; at++) store.fork(store.append(id, `${round} ${at} `.repeat(50)).id);
    store.close();
  }
  expect(sizes[4] - sizes[3]).toBeLessThan(1.05 * (sizes[1] - sizes[0]));
});

// Small inputs that ask for much time or memory.
import { encode, ExtData } from '@msgpack/msgpack';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { openAgentFsOnSql } from '@offshoot/core/agentfs/open-on-sql.ts';
import { strictSql } from '@offshoot/core/agentfs/test-support/strict-sql.ts';
import { concatBytes, toHex, toUtf8 } from '@offshoot/core/base/bytes.ts';
import { finish } from '@offshoot/core/base/steps.ts';
import { decodeCbor, encodeCbor } from '@offshoot/core/codec/cbor.ts';
import { copyTree } from '@offshoot/core/fs/copy.ts';
import { diffTrees } from '@offshoot/core/fs/diff.ts';
import { MemoryFileSystem } from '@offshoot/core/fs/memory-file-system.ts';
import { countRepeats } from '@offshoot/core/fs/repeats.ts';
import { openOrbital } from '@offshoot/core/orbital/index.ts';
import { childrenIn } from '@offshoot/core/orbital/tree/directory.ts';
import { decodeEnvelope, encodeEnvelope } from '@offshoot/core/protocol/binary/envelope.ts';
import { readConversations } from '@offshoot/core/transcripts/read-conversations.ts';
import { openCxdbFiles } from '@offshoot/core/turns/cxdb-files.ts';
import { decodeMessagePack } from '@offshoot/core/turns/message-pack.ts';
import { attachRoot } from '@offshoot/core/turns/raw-access.ts';
import { SmallDevice, SmallVolume } from './small-disk.ts';
import { openStore, put, treeEntry } from './targets/turn-store.ts';

const failsWith = (code: string) => expect.objectContaining({ code });
const NAMES = Array.from({ length: 200 }, (_, at) => `d${at}`);

test('MessagePack arrays that each claim 65,535 items take no memory', () => {
  const nested = Buffer.alloc(3 * 30_000, Buffer.of(0xdc, 0xff, 0xff));
  expect(() => decodeMessagePack(nested)).toThrow(failsWith('ELIMIT'));
  expect(() => decodeMessagePack(nested.subarray(0, 300))).toThrow(failsWith('EFORMAT'));
});

test('every kind of MessagePack item is measured rightly', () => {
  const numbers = [7, 8, 16, 32, 50].flatMap((bits) => [2 ** bits - 1, 1 - 2 ** (bits - 1), -1]);
  const sized = [1, 2, 4, 8, 16, 31, 40, 300, 70_000].flatMap((length) => {
    // A byte that would open an array, were it taken for an item.
    const bytes = new Uint8Array(length).fill(0xdd);
    const list = Array.from({ length }, (_, at) => at);
    return [bytes, new ExtData(1, bytes), 'ݐ'.repeat(length >> 1), list, { ...list }];
  });
  for (const value of [null, true, false, 0.5, ...numbers, ...sized]) {
    for (const forceFloat32 of value === 0.5 ? [true, false] : [false]) {
      const bytes = encode([value], { forceFloat32 });
      expect(Buffer.compare(encode(decodeMessagePack(bytes), { forceFloat32 }), bytes)).toBe(0);
      expect(() => decodeMessagePack(Buffer.concat([Buffer.of(0x92), bytes.subarray(1)]))).toThrow(
        failsWith('EFORMAT'),
      );
    }
  }
});

test('a bigint may have 2,048 bytes, in a value, in CBOR and on a socket', () => {
  const most = 2n ** 16_384n - 1n;
  const send = (value: bigint) => decodeEnvelope(concatBytes(encodeEnvelope(value)));
  for (const value of [most, -most])
    expect([decodeCbor(encodeCbor(value)), send(value)]).toEqual([value, value]);
  expect(() => encodeCbor(most + 1n)).toThrow(failsWith('ELIMIT'));
  expect(() => send(most * most)).toThrow(failsWith('ELIMIT'));
  const megabyte = concatBytes([
    Uint8Array.of(0xc2, 0x5a, 0, 16, 0, 0),
    new Uint8Array(2 ** 20).fill(1),
  ]);
  expect(() => decodeCbor(megabyte)).toThrow(failsWith('ELIMIT'));
});

test('a zip whose members add up to over 256 MiB and 100 times its size is not unpacked', () => {
  const one = Buffer.from(zipSync({ 'conversations.json': toUtf8('[]'.padEnd(2 ** 20)) }));
  const [listAt, endAt] = ['PK\x01\x02', 'PK\x05\x06'].map((magic) => one.lastIndexOf(magic));
  // 300 entries name the same megabyte.
  const [list, end] = [
    Buffer.concat(new Array(300).fill(one.subarray(listAt, endAt))),
    one.subarray(endAt),
  ];
  for (const at of [8, 10]) end.writeUInt16LE(300, at);
  end.writeUInt32LE(list.length, 12);
  const zip = Buffer.concat([one.subarray(0, listAt), list, end]);
  expect(() => [...readConversations(new SmallDevice(zip), 'a.zip')]).toThrow(failsWith('ELIMIT'));
});

test('repeats are the entries that a walk meets, less those that are stored', () => {
  const below = { top: ['a', 'a', 'b'], a: ['b'], b: [] };
  const open = (node: string) => ({
    entries: node === 'b' ? 10 : below[node].length,
    below: below[node],
  });
  expect([countRepeats('top', open), countRepeats('a', open)]).toEqual([21, 0]);
});

test('a CXDB tree of 200^6 paths is kept and browsed, but not walked', async () => {
  const store = await openStore(new SmallVolume());
  let root = put(store, encode([]));
  for (let level = 0; level < 6; level++)
    root = put(store, encode(NAMES.map((name) => treeEntry(name, 1, root))));
  attachRoot(store.engine, store.append(store.createContext().id, 0).id, toHex(root));
  expect((await store.compact()).removedBlobs).toBe(0);
  const files = openCxdbFiles(store.engine.state, root)!;
  expect(files.readdir('/d1/d2/d3')).toHaveLength(200);
  expect(() => finish(copyTree(files, new MemoryFileSystem()))).toThrow(failsWith('ELIMIT'));
  expect(() => finish(diffTrees(undefined, files))).toThrow(failsWith('ELIMIT'));
});

test('an Orbital tree of 200^6 paths is verified, compacted and browsed, but not walked', async () => {
  const image = await openOrbital(new SmallDevice());
  image.mkdir('/top');
  for (let level = 0; level < 6; level++) {
    const root = image.seal();
    image.batch(() => NAMES.forEach((name) => image.graft(`/top/${name}`, root, '/top')));
  }
  await image.compact();
  expect((await image.verify()).problems).toEqual([]);
  expect(image.readdir('/top/d1/d2')).toHaveLength(200);
  expect(() => finish(copyTree(image, new MemoryFileSystem()))).toThrow(failsWith('ELIMIT'));
  expect(() => image.history.diff()).toThrow(failsWith('ELIMIT'));
});

test('an Orbital directory whose forks all lead to one leaf lists it once', () => {
  let node: any = { children: [{ name: 'only' }] };
  for (let level = 0; level < 12; level++) node = { count: 1, slots: new Array(16).fill(node) };
  expect(childrenIn({ load: (ref) => ref } as any, node)).toEqual([{ name: 'only' }]);
});

test('an AgentFS whose directories have 200 names each is browsed, but not walked', async () => {
  const sql = await strictSql();
  const agent = openAgentFsOnSql(sql);
  agent.mkdir('/a/a/a/a/a/a', { recursive: true });
  for (const name of NAMES)
    sql.run(
      "INSERT INTO fs_dentry (name, parent_ino, ino) SELECT ?, parent_ino, ino FROM fs_dentry WHERE name = 'a'",
      [name],
    );
  expect(agent.readdir('/d1/d2')).toHaveLength(201);
  expect(() => finish(copyTree(agent, new MemoryFileSystem()))).toThrow(failsWith('ELIMIT'));
  agent.rm('/a', { recursive: true });
  expect(agent.exists('/a')).toBe(false);
});

import { execFileSync } from 'node:child_process';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { encode } from '@msgpack/msgpack';
import { OPERATIONS } from '@offshoot/core/protocol/operations.ts';
import { noise } from '@offshoot/core/workspace/conformance/subject.ts';
import { expect, test } from 'vitest';
import {
  appendBody,
  frame,
  hashOf,
  hex,
  rawClient,
  sized,
  u16,
  u32,
  u64,
  u8,
} from './test-support/raw-client.ts';
import { cxdbClient, startServer, workspaceClient } from './test-support/servers.ts';

async function withContext(...payloads) {
  const server = await startServer();
  const client = await rawClient(server);
  await client.ask(2, [u64(0)]);
  for (const payload of payloads) await client.ask(5, appendBody(payload));
  return { server, ...client };
}

const turn = (id, payload, withPayload) => [
  ...[u64(id), u64(id - 1), u32(id - 1), sized('my.Note'), u32(3), u32(1), u32(0)],
  ...[u32(payload.length), hashOf(payload), ...(withPayload ? [sized(payload)] : [])],
];

test('every message is answered as the table says', async () => {
  const { ask } = await withContext('a', 'bb');
  expect(await ask(1, [])).toMatch(/^[0-9a-f]{16}0100$/);
  expect(await ask(1, [u16(1), u16(2), Buffer.from('me'), sized('{}')])).toBe(await ask(1, []));
  expect(await ask(5, appendBody('ccc'))).toBe(hex(u64(1), u64(3), u32(2), hashOf('ccc')));
  expect(await ask(4, [u64(1)])).toBe(hex(u64(1), u64(3), u32(2)));
  expect(await ask(2, [u64(0)])).toBe(hex(u64(2), u64(0), u32(0)));
  expect(await ask(2, [u64(1)])).toBe(hex(u64(3), u64(1), u32(0)));
  expect(await ask(3, [u64(2)])).toBe(hex(u64(4), u64(2), u32(1)));
  expect(await ask(6, [u64(1), u32(2), u32(1)])).toBe(
    hex(u32(2), turn(2, 'bb', true), turn(3, 'ccc', true)),
  );
  expect(await ask(6, [u64(3), u32(0xffffffff), u32(0)])).toBe(hex(u32(1), turn(1, 'a', false)));
  expect(await ask(7, [u64(1), u64(3), u32(1), u32(1)])).toBe(hex(u32(1), turn(2, 'bb', true)));
  expect(await ask(8, [u64(1), u32(1), u32(1), u32(0)])).toBe(
    hex(u32(2), u32(1), turn(2, 'bb', false)),
  );
  expect(await ask(9, [hashOf('bb')])).toBe(hex(sized('bb')));
  expect(await ask(10, [u64(2), hashOf('tree')])).toBe(hex(u64(2), hashOf('tree')));
  expect(await ask(11, [hashOf('new'), sized('new')])).toBe(hex(hashOf('new'), u8(1)));
  expect(await ask(11, [hashOf('new'), sized('new')])).toBe(hex(hashOf('new'), u8(0)));
});

test('an append takes a parent, a key of any bytes, zstd and a root', async () => {
  const { server, ask } = await withContext('a', 'b');
  const reply = (id, depth, payload) => hex(u64(1), u64(id), u32(depth), hashOf(payload));
  expect(await ask(5, appendBody('c', { parent: 1 }))).toBe(reply(3, 1, 'c'));
  for (const [key, id] of [
    [[0xff], 4],
    [[0xfe], 5],
    [[0xff], 4],
  ]) {
    expect(await ask(5, appendBody('d', { key }))).toBe(reply(id, id - 2, 'd'));
  }
  const text = 'squeeze me '.repeat(500);
  const sent = execFileSync('zstd', ['-c'], { input: text });
  expect(await ask(5, appendBody(text, { compression: 1, sent }))).toBe(reply(6, 4, text));
  expect(await ask(5, appendBody(text, { compression: 1, sent, size: 5501 }))).toMatch(/^422 /);
  await ask(5, [...appendBody(encode({ 1: 'x' })), hashOf('tree')], { flags: 1 });
  const seen = {
    value: { 1: 'x' },
    type: 'my.Note',
    typeVersion: 3,
    filesRoot: hex(hashOf('tree')),
  };
  expect(await server.workspace.turn(7)).toMatchObject(seen);
  await ask(10, [u64(7), hashOf('later')]);
  expect((await server.workspace.turn(7)).filesRoot).toBe(hex(hashOf('later')));
});

test('a bad request gets an error frame and changes nothing, and the connection lives', async () => {
  const { server, ask } = await withContext('a');
  const cases: any[] = [
    [/^404 .*context 9/, 4, [u64(9)]],
    [/^404 .*2\^53/, 4, [u64(2n ** 64n - 1n)]],
    [/^404 .*turn 9/, 3, [u64(9)]],
    [/^404 .*turn 9/, 5, appendBody('b', { parent: 9 })],
    [/^404 .*blob/, 9, [hashOf('none')]],
    [/^404 .*turn 9/, 10, [u64(9), hashOf('tree')]],
    [/^422 .*hash/, 5, appendBody('b', { hash: hashOf('c') })],
    [/^422 .*length is 1, not the stated 2/, 5, appendBody('b', { size: 2 })],
    [/^422 .*at most/, 5, appendBody('b', { size: 0xffffffff, compression: 1 })],
    [/^422 .*zstd/, 5, appendBody('b', { compression: 1 })],
    [/^422 .*compression/, 5, appendBody('b', { compression: 7 })],
    [/^422 .*`root`/, 5, appendBody('b'), { flags: 1 }],
    [/^422 .*hash/, 11, [hashOf('b'), sized('c')]],
    [/^422 .*`payload` needs 4294967295/, 11, [hashOf('b'), u32(0xffffffff)]],
    [/^422 .*1 bytes too many/, 4, [u64(1), u8(0)]],
    [/^422 .*type 77/, 77, []],
    [/^422 .*cannot be read/, 256, [sized('{')]],
    [/^422 .*no call/, 256, [sized('{"kind":"call","name":"info","args":7}')]],
    [/^422 .*no call/, 256, [sized('null')]],
  ];
  for (const [expected, ...request] of cases) expect(await ask(...request)).toMatch(expected);
  const whole = Buffer.concat(appendBody('b'));
  for (let end = 0; end < whole.length; end++)
    expect(await ask(5, [whole.subarray(0, end)])).toMatch(/^422 /);
  expect(await server.workspace.info()).toMatchObject({ contexts: 1, turns: 1, blobs: 1 });
});

test('pipelined requests keep their order and all 64 bits of their ids, however they are cut', async () => {
  const { socket, next } = await withContext();
  const ids = [2n ** 64n - 1n, 0n, 2n ** 53n + 1n];
  const stream = Buffer.concat([
    frame(5, appendBody('a'), { id: ids[0] }),
    frame(4, [u64(9)], { id: ids[1] }),
    frame(4, [u64(1)], { id: ids[2] }),
  ]);
  for (const [round, step] of [1, 7, stream.length].entries()) {
    for (let at = 0; at < stream.length; at += step)
      await setImmediate(socket.write(stream.subarray(at, at + step)));
    const replies = [await next(), await next(), await next()];
    expect(replies.map(({ type, id }) => [type, id])).toEqual([
      [5, ids[0]],
      [255, ids[1]],
      [4, ids[2]],
    ]);
    expect(hex(replies[2].body)).toBe(hex(u64(1), u64(round + 1), u32(round)));
  }
});

test('a client that has finished sending still gets its replies', async () => {
  const { socket, next } = await withContext();
  socket.end(Buffer.concat(Array.from({ length: 40 }, (_, id) => frame(4, [u64(1)], { id }))));
  for (let id = 0n; id < 40n; id++) expect((await next()).id).toBe(id);
  expect(await next()).toBeUndefined();
});

test('an oversized frame is refused from its header alone', async () => {
  const { server, socket, next } = await withContext();
  socket.write(Buffer.concat([u32(64 * 2 ** 20 + 1), u16(5), u16(0), u64(42)]));
  const { type, id, body } = await next();
  expect([type, id, body.readUInt32LE(0)]).toEqual([255, 42n, 422]);
  expect(await next()).toBeUndefined();
  expect(await (await cxdbClient(server)).head(1)).toMatchObject({ contextId: 1 });
});

test('a reply that would not fit in a frame is refused', async () => {
  const server = await startServer();
  const client = await cxdbClient(server);
  await client.createContext();
  for (let count = 0; count < 9; count++) await client.append(1, new Uint8Array(8 * 2 ** 20));
  await expect(client.last(1, 9)).rejects.toThrow(/Ask for fewer/);
  expect(await client.last(1, 9, { withPayloads: false })).toHaveLength(9);
});

test('a client that does not read is not served further, and holds nobody up', async () => {
  const blob = noise(256 * 1024);
  const { server, socket, next } = await withContext(blob);
  const reads = Array.from({ length: 200 }, () => frame(9, [hashOf(blob)]));
  socket.write(Buffer.concat([...reads, frame(2, [u64(0)])]));
  const other = await workspaceClient(server);
  await setTimeout(300);
  for (let count = 0; count < 100; count++) expect(await other.contexts()).toHaveLength(1);
  for (let count = 0; count < 200; count++)
    expect((await next()).body.length).toBe(blob.length + 4);
  expect((await next()).type).toBe(2);
  expect(await other.contexts()).toHaveLength(2);
});

test('every operation answers arguments of the wrong kinds, and the server lives', async () => {
  const { server, socket, next } = await withContext('a');
  const wrong = [
    [],
    [null, null, null],
    [{}, [], 7],
    [1, 'constructor', { length: 1e9 }],
    ['/', { path: 1 }],
  ];
  let id = 0n;
  for (const name of [...Object.keys(OPERATIONS), '__proto__']) {
    for (const args of wrong) {
      socket.write(frame(256, [sized(JSON.stringify({ kind: 'call', name, args }))], { id: ++id }));
      let reply = await next();
      while (reply.body.includes('"kind":"progress"')) reply = await next();
      expect([name, reply.type, reply.id]).toEqual([name, 256, id]);
      expect(String(reply.body)).not.toContain('EINTERNAL');
    }
  }
  expect((await (await workspaceClient(server)).verify()).problems).toEqual([]);
});

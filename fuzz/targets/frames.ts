import { concatBytes, fromUtf8, toHex, toUtf8 } from '@offshoot/core/base/bytes.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import { loadCodecs } from '@offshoot/core/codec/codecs.ts';
import * as Cxdb from '@offshoot/core/protocol/binary/cxdb-messages.ts';
import { decodeEnvelope, encodeEnvelope } from '@offshoot/core/protocol/binary/envelope.ts';
import { FrameServer } from '@offshoot/core/protocol/binary/frame-server.ts';
import {
  encodeFrame,
  ERROR_TYPE,
  frameHeader,
  WORKSPACE_TYPE,
} from '@offshoot/core/protocol/binary/frame.ts';
import { partsOf } from '@offshoot/core/protocol/binary/shapes.ts';
import { createWorkspaceClient } from '@offshoot/core/protocol/client.ts';
import { localPort } from '@offshoot/core/protocol/local.ts';
import type { Request } from '@offshoot/core/protocol/messages.ts';
import { workspaceService } from '@offshoot/core/protocol/operations.ts';
import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { openWorkspaceHost, type WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { mutateBytes } from '../mutate-bytes.ts';
import { mutateValue } from '../mutate-value.ts';
import { SmallDevice, SmallVolume } from '../small-disk.ts';
import { attempt, type Target } from '../target.ts';

/** How an `EINTERNAL` reads. An error frame has no room for the code. */
const BUG = /Offshoot (failed unexpectedly|has a bug)[^"]*/;

async function newHost(): Promise<WorkspaceHost> {
  const host = await openWorkspaceHost(new SmallVolume(), {
    persistent: false,
    pause: () => new Promise((resolve) => setImmediate(resolve)),
    openBlob: () => new SmallDevice(),
    openScratch: () => Promise.resolve(new SmallDevice()),
  });
  const { id } = host.store.createContext();
  for (const text of ['one', 'two']) host.store.append(id, text);
  host.store.createDraft(id);
  return host;
}

/** Gives the server a stream that is cut anywhere. True if no reply is an error. */
async function serve(frames: Uint8Array[], random: SeededRandom): Promise<boolean> {
  const [host, replies] = [await newHost(), [] as Uint8Array[]];
  const channel = { write: (frame: Uint8Array) => replies.push(frame) > 0, close: () => undefined };
  const server = new FrameServer(workspaceService(host), channel, MIB);
  const stream = random.oneIn(8) ? mutateBytes(concatBytes(frames), random) : concatBytes(frames);
  const cut = random.below(stream.length);
  for (const chunk of [stream.subarray(0, cut), stream.subarray(cut)]) await server.receive(chunk);
  for (let turns = 0; turns < 20 && !server.isIdle; turns++) await host.platform.pause?.();
  await server.finish();
  await attempt(() => host.close());
  const text = fromUtf8(concatBytes(replies));
  const [bug] = BUG.exec(text) ?? [];
  if (bug)
    throw new Error(bug, {
      cause: fromUtf8(stream)
        .replace(/[^ -~]+/g, ' ')
        .slice(0, 900),
    });
  return (
    !text.includes('"kind":"error"') &&
    replies.every((reply) => frameHeader.get.type(reply, 0) !== ERROR_TYPE)
  );
}

export const cxdbFrames: Target = async () => {
  const codecs = await loadCodecs();
  await codecs.loadCompressor();
  const payload = toUtf8('payload '.repeat(20));
  const [hash, size] = [toHex(codecs.blake3(payload)), payload.length];
  const turn = {
    contextId: 1,
    parentId: 0,
    type: 'a.B',
    typeVersion: 1,
    codec: 1,
    compression: 0,
    size,
    hash,
    payload,
    key: toUtf8('key'),
  };
  const packed = {
    ...turn,
    compression: 1,
    payload: (codecs.compress(payload) ?? payload).slice(),
  };
  const page = { contextId: 1, turnId: 2, startDepth: 0, limit: 2, withPayloads: true };
  const { CxdbType: Type } = Cxdb;
  const requests: [type: number, parts: Uint8Array[], flags?: number][] = [
    [Type.hello, partsOf(Cxdb.helloRequest, { version: 1, tag: 'tag', metadata: '{}' })],
    ...[Type.createContext, Type.fork, Type.getHead].map((type): [number, Uint8Array[]] => [
      type,
      partsOf(Cxdb.idRequest, { id: 1 }),
    ]),
    [Type.append, partsOf(Cxdb.appendRequest, turn)],
    [Type.append, partsOf(Cxdb.appendWithRootRequest, { ...packed, root: hash }), Cxdb.HAS_ROOT],
    [Type.getLast, partsOf(Cxdb.lastRequest, page)],
    [Type.getBefore, partsOf(Cxdb.beforeRequest, page)],
    [Type.getRange, partsOf(Cxdb.rangeRequest, page)],
    [Type.putBlob, partsOf(Cxdb.putBlobRequest, { hash, payload })],
    [Type.getBlob, partsOf(Cxdb.getBlobRequest, { hash })],
    [Type.attachRoot, partsOf(Cxdb.attachment, { turnId: 1, root: hash })],
  ];
  return (random) => {
    const frames = requests.map(([type, parts, flags = 0], id) =>
      encodeFrame(
        { type, flags, requestId: BigInt(id) },
        random.oneIn(5) ? [mutateBytes(concatBytes(parts), random)] : parts,
      ),
    );
    return serve(frames, random);
  };
};

async function callEverything(workspace: Workspace): Promise<void> {
  const chat = await workspace.context(1);
  const { files } = chat;
  await files.writeFile('/a/b', 'text', { recursive: true, mode: 0o600 });
  await chat.append(
    { when: new Date(0), map: new Map([[1n, new Set([-0])]]) },
    { idempotencyKey: 'k', parentId: 2 },
  );
  await files.appendFile('/a/b', 'more');
  await Promise.all([
    files.mkdir('/c', { recursive: true }),
    files.symlink('a', '/l'),
    files.chmod('/a', 0o700),
  ]);
  await Promise.all([
    files.readFile('/a/b'),
    files.readRange('/a/b', 1, 2),
    files.list('/', { recursive: true }),
  ]);
  await Promise.all([
    files.truncate('/a/b', 2),
    files.rename('/c', '/d'),
    files.rm('/d', { recursive: true }),
  ]);
  await Promise.all([
    chat.last(2, { values: true }),
    chat.before(2, 1),
    chat.range(0, 2),
    chat.changes(),
  ]);
  await Promise.all([
    workspace.fork(1, { title: 't' }),
    workspace.edit(2, 'e'),
    workspace.patch(1, 'p'),
  ]);
  await Promise.all([
    workspace.branches(1),
    workspace.diff(0, 3),
    workspace.search('o', { limit: 2 }),
  ]);
  const draft = await chat.createDraft({ metadata: { a: 1 } });
  await Promise.all([draft.append('text'), draft.seal()]);
  await Promise.all([
    workspace.kv.set('k', { a: 1 }),
    workspace.kv.get('k'),
    workspace.kv.list('k'),
  ]);
  await Promise.all([workspace.tools.start('tool', { a: 1 }), workspace.tools.list({ limit: 1 })]);
  await workspace.importConversations('[{"role":"user","content":"x"}]', { name: 'a.json' });
  await chat.apply(3, { sinceTurnId: 1, dryRun: true });
  const tar = await new Response(workspace.exportFiles(3, { format: 'tar' })).arrayBuffer();
  await chat.importFiles(new Uint8Array(tar));
  await Promise.all([
    chat.rewind(2),
    chat.rename('title'),
    workspace.compact({ dropLeftBranches: true }),
  ]);
}

/** The valid messages are those that the real client sends. */
export const workspaceFrames: Target = async () => {
  const [port, sent] = [localPort(workspaceService(await newHost())), [] as Request[]];
  const send = (requests: Request[]): void => {
    sent.push(...structuredClone(requests));
    port.send(requests);
  };
  await callEverything(createWorkspaceClient({ ...port, send }));
  const calls = sent.filter(({ kind }) => kind === 'call');
  return async (random) => {
    const frames = [];
    for (let id = 1; id <= 3; id++) {
      const call = random.pick(calls);
      const changed =
        random.oneIn(6) || !('args' in call)
          ? mutateValue(call, random)
          : { ...call, args: mutateValue(call.args, random) };
      let body = concatBytes(encodeEnvelope(random.oneIn(4) ? call : changed));
      if (random.oneIn(6)) body = mutateBytes(body, random);
      // A client reads replies with the same function.
      await attempt(() => decodeEnvelope(body));
      frames.push(encodeFrame({ type: WORKSPACE_TYPE, flags: 0, requestId: BigInt(id) }, [body]));
    }
    return serve(frames, random);
  };
};

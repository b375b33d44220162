import { afterEach, expect, test, vi } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryVolume } from '../device/memory-volume.ts';
import { openWorkspaceHost } from '../workspace/host.ts';
import { createWorkspaceClient } from './client.ts';
import { workspaceService } from './operations.ts';
import { reconnectingPort } from './reconnect.ts';
import { serve } from './server.ts';

const turnOfTheLoop = () => new Promise<void>((resolve) => setImmediate(resolve));
const codeOf = (call) =>
  call.then(
    () => 'done',
    (error) => error.code,
  );
const values = async (chat) => (await chat.last(10_000)).map((turn) => turn.value);

/** A link whose two directions can each be held up. */
function linkTo(service) {
  const ends: any = {};
  const stalled: (() => void)[] = [];
  const carry = (way) => (message) => {
    const copy = structuredClone(message);
    const arrive = () => ends[way](copy);
    if (link.stalls === way) stalled.push(arrive);
    else queueMicrotask(arrive);
  };
  const close = () => undefined;
  const link = {
    stalls: undefined as 'requests' | 'replies' | undefined,
    send: carry('requests'),
    listen: (replies, cut) => void Object.assign(ends, { replies, cut }),
    close,
    cut: () => ends.cut(),
    thaw() {
      link.stalls = undefined;
      for (const arrive of stalled.splice(0)) arrive();
    },
    served: serve(
      service,
      { send: (replies) => carry('replies')(replies), listen: (on) => (ends.requests = on), close },
      close,
    ),
  };
  return link;
}

async function connect(options = {}) {
  const host = await openWorkspaceHost(new MemoryVolume(), {
    persistent: false,
    openBlob: () => new MemoryDevice(),
    pause: turnOfTheLoop,
  });
  const service = workspaceService(host);
  const links = [linkTo(service)];
  const dial = async () => links[links.push(linkTo(service)) - 1]!;
  const workspace = createWorkspaceClient(reconnectingPort(links[0]!, { dial, ...options }));
  const chat = await workspace.createContext();
  return { workspace, chat, host, service, link: () => links.at(-1)! };
}

async function settle() {
  for (let turn = 0; turn < 5; turn++) await turnOfTheLoop();
}

afterEach(() => vi.useRealTimers());

test.each(['requests', 'replies'] as const)(
  'with %s lost, appends happen once, reads are repeated, and other writes are EOUTCOME',
  async (way) => {
    const { chat, link } = await connect();
    link().stalls = way;
    const calls = [chat.append('same'), chat.rename('New'), chat.append('same'), chat.last(9)];
    const outcomes = Promise.allSettled(calls);
    await settle();
    const queued = [chat.append('later'), chat.createDraft()];
    link().cut();
    const [first, rename, second, last]: any[] = await outcomes;
    await Promise.all(queued);
    expect([first.value.id, second.value.id, last.value.length]).toEqual([1, 2, 2]);
    expect(rename.reason.code).toBe('EOUTCOME');
    expect(await values(chat)).toEqual(['same', 'same', 'later']);
  },
);

test('a repeated append keeps its own key, and passes the head check that it passed', async () => {
  const { chat, link } = await connect();
  link().stalls = 'replies';
  const calls = [
    chat.append('a', { expectedHeadId: 0 }),
    chat.append('b', { idempotencyKey: 'k' }),
  ];
  await settle();
  link().cut();
  await Promise.all(calls);
  await chat.append('b', { idempotencyKey: 'k' });
  expect(await values(chat)).toEqual(['a', 'b']);
});

test('a first attempt that arrives after its repeat adds nothing', async () => {
  const { chat, link } = await connect();
  const old = link();
  old.stalls = 'requests';
  const appending = chat.append('once');
  await settle();
  old.cut();
  await appending;
  old.thaw();
  await settle();
  expect(await values(chat)).toEqual(['once']);
});

test('an append is repeated safely across a compaction', async () => {
  const { chat, link, host } = await connect();
  link().stalls = 'replies';
  const appending = chat.append('once');
  await settle();
  const compact: any = workspaceService(host).find('compact');
  await compact.run(host, {}, {});
  link().cut();
  await appending;
  expect(await values(chat)).toEqual(['once']);
});

test('a host that says goodbye leaves no write in doubt', async () => {
  const { chat, link } = await connect();
  link().stalls = 'requests';
  const renaming = chat.rename('New');
  await settle();
  await link().served.dismiss();
  await renaming;
  expect((await chat.info()).title).toBe('New');
});

test('subscribers hear of a reconnection, and then of changes again', async () => {
  const { workspace, chat, link } = await connect();
  const kinds: string[] = [];
  workspace.subscribe((changes) => kinds.push(...changes.map(({ kind }) => kind)));
  await chat.append('a');
  link().cut();
  await chat.append('b');
  expect(kinds).toEqual(['append', 'reconnect', 'append']);
});

test('a stream that is cut off fails, and does not end early', async () => {
  const { chat, link } = await connect();
  await Promise.all(Array.from({ length: 600 }, (_, n) => chat.append(n)));
  const replay = async () => {
    for await (const turn of chat.replay()) if (turn.value === 0) link().cut();
  };
  expect(await codeOf(replay())).toBe('EOUTCOME');
});

test('a frozen host times out every call, and runs none of them when it thaws', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const { chat, link } = await connect({ timeoutMs: 1000, probeAfterMs: 0 });
  link().stalls = 'requests';
  const codes = Promise.all(Array.from({ length: 2000 }, (_, n) => codeOf(chat.append(n))));
  await settle();
  vi.advanceTimersByTime(1250);
  expect(new Set(await codes)).toEqual(new Set(['ETIMEDOUT']));
  link().thaw();
  await chat.append('after');
  expect(await values(chat)).toEqual(['after']);
});

test('a write that a frozen host has been sent is EOUTCOME, and close still resolves', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const { workspace, chat, link } = await connect({ timeoutMs: 1000 });
  link().stalls = 'requests';
  const codes = Promise.all([chat.append('a'), chat.last(1), workspace.close()].map(codeOf));
  await settle();
  vi.advanceTimersByTime(1250);
  expect(await codes).toEqual(['EOUTCOME', 'ETIMEDOUT', 'done']);
});

test('a task may take longer than the timeout while its host answers pings', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const { workspace, service } = await connect({ timeoutMs: 1000 });
  let finish;
  const run = () => new Promise((resolve) => (finish = resolve));
  (service.operations as Map<string, object>).set('verify', { kind: 'task', run });
  const verifying = workspace.verify();
  for (let tick = 0; tick < 20; tick++) {
    await settle();
    vi.advanceTimersByTime(250);
  }
  finish('report');
  expect(await verifying).toBe('report');
});

test('when no host can be had, the port is closed and says why', async () => {
  const { chat, link } = await connect({ dial: () => Promise.reject(new Error('It is gone.')) });
  link().stalls = 'replies';
  const codes = Promise.all([chat.append('a'), chat.last(1)].map(codeOf));
  await settle();
  link().cut();
  expect(await codes).toEqual(['EOUTCOME', 'ECLOSED']);
  await expect(chat.last(1)).rejects.toThrow('It is gone.');
});

import { expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryVolume } from '../device/memory-volume.ts';
import { inspect } from '../inspect/inspect.ts';
import { openWorkspaceHost } from '../workspace/host.ts';
import { connectLocally } from './local.ts';

const openBlob = async (blob) => new MemoryDevice(new Uint8Array(await blob.arrayBuffer()));
const openHost = () => openWorkspaceHost(new MemoryVolume(), { persistent: false, openBlob });
const BAD = [undefined, null, -1, 1.5, 7n, 'text', true, [], {}];
const BAD_OPTIONS = [
  'signal',
  'onProgress',
  'path',
  'format',
  'label',
  'name',
  'limit',
  'wal',
  'contextId',
  'sinceTurnId',
  'parentId',
  'asOf',
];

async function settle(result) {
  if (result instanceof ReadableStream) await new Response(result).arrayBuffer();
  else if (result?.[Symbol.asyncIterator]) for await (const turn of result) void turn;
  else await result;
}

test('no argument of the wrong kind gives a TypeError or EINTERNAL', async () => {
  await using workspace = connectLocally(await openHost());
  const chat = await workspace.createContext();
  await chat.files.writeFile('/a', 'a');
  await chat.append('one');
  const tar = new Uint8Array(await new Response(workspace.exportFiles(1)).arrayBuffer());
  const conversation = '[{"role":"user","content":"hi"}]';
  const filesAt = {
    write: (id) => workspace.filesAt(id).writeFile('/b', 'b'),
    read: (id) => workspace.filesAt(id).readdir('/'),
  };
  const calls = [
    [
      workspace,
      {
        createContext: [{}],
        context: [1],
        fork: [1, {}],
        edit: [1, 'x', {}],
        turn: [1, {}],
        children: [1],
        siblings: [1],
        commonAncestor: [1, 1],
        contextsWith: [1],
        branches: [1],
        search: ['o', {}],
        patch: [1, 'x', {}],
        patches: [1],
        diff: [0, 1],
        exportFiles: [1, {}],
        blob: ['00'],
        importConversations: [conversation, {}],
        export: [{}],
        verify: [{}],
        compact: [{}],
      },
    ],
    [
      chat,
      {
        head: [{}],
        append: ['x', {}],
        last: [1, {}],
        before: [1, 1, {}],
        range: [0, 1, {}],
        replay: [{}],
        export: [{}],
        apply: [1, {}],
        importFiles: [tar, {}],
        exportHistory: [{}],
        createDraft: [{}],
        rename: ['x'],
        rewind: [1],
      },
    ],
    [workspace.kv, { set: ['k', 1], get: ['k'], delete: ['k'], list: ['k'], entries: [{}] }],
    [
      workspace.tools,
      {
        start: ['t', 1, {}],
        success: [1, 1],
        error: [1, 'e'],
        record: ['t', 1, 2, 1, 1, 'e', {}],
        get: [1],
        getByName: ['t', 1],
        getRecent: [0, 1],
        list: [{}],
      },
    ],
    [filesAt, { write: [1], read: [1] }],
  ];
  const faults = [];
  for (const [subject, methods] of calls) {
    for (const [name, args] of Object.entries(methods)) {
      for (const [at, good] of args.entries()) {
        const fields =
          good?.constructor === Object
            ? BAD_OPTIONS.flatMap((key) => [{ [key]: true }, { [key]: false }, { [key]: null }])
            : [];
        for (const bad of [...BAD, ...fields]) {
          try {
            await settle(subject[name](...args.with(at, bad)));
          } catch (error) {
            if (error.name !== 'OffshootError' || error.code === 'EINTERNAL')
              faults.push(`${name}[${at}]: ${error.message}`);
          }
        }
      }
    }
  }
  expect([...new Set(faults)]).toEqual([]);
  expect((await workspace.verify()).problems).toEqual([]);
}, 30_000);

test('a listener that is no function is refused at once', async () => {
  await using workspace = connectLocally(await openHost());
  expect(() => workspace.subscribe(undefined)).toThrow(expect.objectContaining({ code: 'EINVAL' }));
});

test.each([undefined, 'a.tcow', new Blob(['x']), new ArrayBuffer(8)])(
  'inspect refuses %s',
  async (source) => {
    await expect(inspect(source)).rejects.toMatchObject({ code: 'EINVAL' });
  },
);

test('a client of a host that has closed gets an error, and does not hang', async () => {
  const volume = new MemoryVolume();
  const options = { persistent: false, openBlob };
  const first = connectLocally(await openWorkspaceHost(volume, options));
  await first.kv.set('k', 1);
  await first.close();
  const host = await openWorkspaceHost(volume, options);
  await host.close();
  await expect(connectLocally(host).kv.get('k')).rejects.toMatchObject({ code: 'ECLOSED' });
});

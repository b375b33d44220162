import { MIB } from '../../base/limits.ts';
import { expectBytes, expectCode, expectEqual } from '../../testing/conformance-case.ts';
import { idsOf, noise, valuesOf, type WorkspaceChecks } from './subject.ts';

/** The BLAKE3 of no bytes, from its authors' test vectors. */
const EMPTY_HASH = 'af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262';

function nested(levels: number): unknown {
  return levels === 0 ? 'core' : [nested(levels - 1)];
}

export const turnChecks: WorkspaceChecks = {
  async 'turns form a chain that is there after reopening'(subject) {
    const { id } = await subject.workspace.createContext({ title: 'Café 東京' });
    const chat = await subject.workspace.context(id);
    for (const value of ['a', { b: 1 }, null]) await chat.append(value);
    const again = await (await subject.reopen()).context(id);
    const rows = (await again.last(64)).map((turn) => [
      turn.id,
      turn.parentId,
      turn.depth,
      turn.value,
    ]);
    expectEqual('the turns', rows, [
      [1, 0, 0, 'a'],
      [2, 1, 1, { b: 1 }],
      [3, 2, 2, null],
    ]);
    expectEqual('the title', (await again.info()).title, 'Café 東京');
  },

  async 'a value comes back with its kinds and its key order'(subject) {
    const plain: unknown = JSON.parse('{"z":1,"$":"Date","__proto__":{"$":[]},"a":"\\ufeffé🙂"}');
    const long = `\ufeff${'línea "🙂"\n'.repeat(500)}`;
    const kinds = [new Date(86_400_000), 2n ** 63n, NaN, -Infinity, undefined, new Set([1])];
    const map = new Map([[1, new Float32Array([0.5])]]);
    const chat = await subject.chatOf(plain, long, kinds, map, nested(256));
    const [first, second, third, fourth, fifth] = await valuesOf(chat.last(5));
    expectEqual('the plain values', [first, second, fifth], [plain, long, nested(256)]);
    const describe = (items: unknown): string[] =>
      (items as unknown[]).map((item) => Object.prototype.toString.call(item) + String(item));
    expectEqual('the other kinds', describe(third), describe(kinds));
    expectEqual('the map', describe([(fourth as typeof map).get(1)]), ['[object Float32Array]0.5']);
  },

  async 'bytes are stored as they are, from an empty array to 3 MiB'(subject) {
    const large = noise(3 * MIB + 7);
    const chat = await subject.chatOf(new Uint8Array(0), large.subarray(7));
    const [empty, full] = await (await (await subject.reopen()).context(chat.id)).last(2);
    expectEqual('the hash', empty?.hash, EMPTY_HASH);
    expectBytes(full?.value as Uint8Array, large.subarray(7));
    expectBytes(await subject.workspace.blob(full?.hash ?? ''), large.subarray(7));
  },

  async 'calls that are made together take effect in order'(subject) {
    const values = Array.from({ length: 600 }, (_, index) => index);
    const chat = await subject.chatOf(...values);
    const [, seen] = await Promise.all([chat.append('x'), chat.head(), chat.append('y')]);
    expectEqual('the head in between', seen?.value, 'x');
    const replayed: unknown[] = [];
    for await (const { value } of chat.replay()) replayed.push(value);
    expectEqual('the history', replayed, [...values, 'x', 'y']);
  },

  async 'history is read by cursor and by depth'(subject) {
    const chat = await subject.chatOf('a', 'b', 'c', 'd', 'e');
    expectEqual('the last', await valuesOf(chat.last(2)), ['d', 'e']);
    expectEqual('those before', await valuesOf(chat.before(4, 2)), ['b', 'c']);
    expectEqual('the range', await valuesOf(chat.range(3, Infinity)), ['d', 'e']);
  },

  async 'a fork and an edit branch off, and the original stays'(subject) {
    const { workspace } = subject;
    const chat = await subject.chatOf('question', 'answer');
    const retry = await workspace.fork(1);
    await retry.append('other answer');
    const edited = await workspace.edit(2, 'edited answer');
    const lines = await Promise.all([chat, retry, edited].map((one) => valuesOf(one.last(1))));
    expectEqual('the heads', lines, [['answer'], ['other answer'], ['edited answer']]);
    expectEqual('the siblings', await idsOf(workspace.siblings(3)), [2, 3, 4]);
    expectEqual('the common turn', (await workspace.commonAncestor(2, 4))?.id, 1);
    expectEqual('the contexts', await idsOf(workspace.contextsWith(1)), [1, 2, 3]);
  },

  async 'a key makes an append happen once, and a stale head is refused'(subject) {
    const chat = await subject.chatOf();
    await chat.append('once', { idempotencyKey: 'k' });
    const again = await (await subject.reopen()).context(chat.id);
    expectEqual('the repeat', (await again.append('once', { idempotencyKey: 'k' })).id, 1);
    await expectCode('ECONFLICT', () => again.append('other', { idempotencyKey: 'k' }));
    await expectCode('ECONFLICT', () => again.append('late', { expectedHeadId: 0 }));
    expectEqual('the turns', await valuesOf(again.last(9)), ['once']);
  },

  async 'patches and tombstones overlay turns, and the originals stay'(subject) {
    const chat = await subject.chatOf('a', 'b');
    await subject.workspace.patch(1, 'A');
    await subject.workspace.tombstone(2);
    expectEqual('the turns', await valuesOf(chat.last(9)), ['A']);
    expectEqual('the originals', await valuesOf(chat.last(9, { asOf: 0 })), ['a', 'b']);
  },

  async 'a draft survives reopening, even when cut inside a character'(subject) {
    const chat = await subject.chatOf('question');
    const draft = await chat.createDraft({ metadata: { role: 'assistant' } });
    await draft.append('Hi \ud83d');
    const again = await (await subject.reopen()).context(chat.id);
    const [resumed] = await again.drafts();
    await resumed?.append('\ude42');
    await resumed?.seal();
    expectEqual('the turns', await valuesOf(again.last(9)), ['question', 'Hi 🙂']);
    expectEqual('the drafts', await again.drafts(), []);
  },

  async 'a refused call keeps its code, and fails alone'(subject) {
    const chat = await subject.chatOf();
    await Promise.all([
      chat.append('before'),
      expectCode('ENOENT', () => subject.workspace.fork(99)),
      expectCode('EINVAL', () => chat.last(-1)),
      expectCode('EINVAL', () => chat.append(() => 1)),
      expectCode('ELIMIT', () => chat.append(nested(257))),
      chat.append('after'),
    ]);
    expectEqual('the turns', await valuesOf(chat.last(9)), ['before', 'after']);
  },
};

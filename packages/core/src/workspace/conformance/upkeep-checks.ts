import { fromUtf8 } from '../../base/bytes.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { expectCode, expectEqual } from '../../testing/conformance-case.ts';
import { openTurnStore } from '../../turns/turn-store.ts';
import { openArchive } from '../archive.ts';
import { bytesOf, valuesOf, type WorkspaceChecks } from './subject.ts';

const CHAT = [
  { role: 'user', content: 'Où est le café?' },
  { role: 'assistant', content: 'Two streets north. '.repeat(100) },
];

export const upkeepChecks: WorkspaceChecks = {
  async 'a subscriber hears of each commit'(subject) {
    const chat = await subject.chatOf();
    const heard = new Promise((resolve) => subject.workspace.subscribe(resolve));
    await chat.append('a');
    expectEqual('the changes', await heard, [{ kind: 'append', contextId: 1, turnId: 1 }]);
  },

  async 'a conversation goes in as text or as a file, and comes out the same'({ workspace }) {
    const text = JSON.stringify(CHAT);
    for (const source of [text, new File([text], 'chat.json')]) {
      const [imported] = await workspace.importConversations(source);
      const exported = await bytesOf((await workspace.context(imported?.id ?? 0)).export());
      expectEqual('the export', JSON.parse(fromUtf8(exported)), CHAT);
    }
    await expectCode('EFORMAT', () => workspace.importConversations('{"no":"chat"}'));
  },

  async 'search finds text, and can be cancelled'(subject) {
    await subject.chatOf(...CHAT);
    const hits = await subject.workspace.search('CAFÉ');
    expectEqual(
      'the hits',
      hits.map(({ turnId }) => turnId),
      [1],
    );
    await expectCode('ECANCELED', () =>
      subject.workspace.search('a', { signal: AbortSignal.abort() }),
    );
  },

  async 'equal payloads are stored once, and compressed'(subject) {
    const turn = await (await subject.chatOf(CHAT[1])).append(CHAT[1]);
    expectEqual('the blobs', (await subject.workspace.info()).blobs, 1);
    expectEqual(
      'the compression',
      (await subject.workspace.blobInfo(turn.hash)).compression,
      'zstd',
    );
  },

  async 'compaction erases a deleted context, and leaves the rest whole'(subject) {
    const [kept, doomed] = [await subject.chatOf('kept'), await subject.chatOf()];
    const { hash } = await doomed.append('secret');
    await doomed.delete();
    expectEqual('the removed turns', (await subject.workspace.compact()).removedTurns, 1);
    const workspace = await subject.reopen();
    await expectCode('ENOENT', () => workspace.blob(hash));
    expectEqual('the rest', await valuesOf((await workspace.context(kept.id)).last(9)), ['kept']);
    expectEqual('the problems', (await workspace.verify()).problems, []);
  },

  async 'an export is a whole store'(subject) {
    const chat = await subject.chatOf(...CHAT);
    const tar = new MemoryDevice(await bytesOf(subject.workspace.export()));
    const store = await openTurnStore(await openArchive(tar, 'The export'));
    expectEqual('the turns', store.last(chat.id, 9), await chat.last(9));
    store.close();
  },

  async 'closing finishes the writes made so far, and refuses later calls'(subject) {
    const chat = await subject.chatOf();
    const appending = chat.append('last words');
    const workspace = await subject.reopen();
    expectEqual('the turn', (await workspace.turn((await appending).id)).value, 'last words');
    await expectCode('ECLOSED', () => chat.append('too late'));
  },
};

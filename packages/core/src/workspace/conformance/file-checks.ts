import { MIB } from '../../base/limits.ts';
import { expectBytes, expectCode, expectEqual } from '../../testing/conformance-case.ts';
import { bytesOf, noise, type WorkspaceChecks } from './subject.ts';

export const fileChecks: WorkspaceChecks = {
  async 'a fork sees the files of its turn, not later ones'(subject) {
    const chat = await subject.chatOf();
    await chat.files.writeFile('/plan.md', 'Pin it');
    const question = await chat.append('question');
    await chat.files.writeFile('/plan.md', 'Rewrite it');
    await chat.append('answer');
    await chat.files.writeFile('/plan.md', 'Not sealed yet');
    const workspace = await subject.reopen();
    const views = [
      (await workspace.fork(question.id)).files,
      workspace.filesAt(2),
      (await workspace.context(chat.id)).files,
    ];
    const plans = await Promise.all(views.map((files) => files.readFile('/plan.md', 'utf8')));
    expectEqual('the plans', plans, ['Pin it', 'Rewrite it', 'Not sealed yet']);
    await expectCode('EROFS', () => workspace.filesAt(2).writeFile('/plan.md', 'x'));
  },

  async 'files have the methods and the error codes of node:fs'(subject) {
    const { files } = await subject.chatOf();
    const large = noise(2 * MIB + 1);
    await files.mkdir('/a/é', { recursive: true });
    await files.writeFile('/a/é/large', large);
    await files.rename('/a/é', '/a/b');
    await files.symlink('b/large', '/a/link');
    expectEqual('the names', await files.readdir('/a'), ['b', 'link']);
    const stat = await files.stat('/a/link');
    expectEqual('the stat', [stat.isFile(), stat.size], [true, large.length]);
    expectBytes(await files.readFile('/a/link'), large);
    await expectCode('ENOENT', () => files.readFile('/missing'));
    await expectCode('ENOTEMPTY', () => files.rmdir('/a'));
  },

  async 'a rewind takes back files, but no key and no tool call'(subject) {
    const { workspace } = subject;
    const chat = await subject.chatOf('start');
    await chat.files.writeFile('/new.txt', 'new');
    await workspace.kv.set('step', 2);
    await workspace.tools.record('write', 1, 2);
    await chat.append('wrote');
    expectEqual(
      'the diff',
      (await workspace.diff(1, 2)).map(({ path }) => path),
      ['/new.txt'],
    );
    await chat.rewind(1);
    const left = [
      await chat.files.readdir('/'),
      await workspace.kv.get('step'),
      (await workspace.tools.list()).length,
    ];
    expectEqual('what is left', left, [[], 2, 1]);
  },

  async 'files go out as an image, and come back in as a Blob'(subject) {
    const chat = await subject.chatOf();
    await chat.files.writeFile('/note.txt', 'Où?');
    for (const format of ['tar', 'tcow', 'trivialfs', 'orbital'] as const) {
      const image = await bytesOf(
        subject.workspace.exportFiles({ contextId: chat.id }, { format }),
      );
      const other = await subject.chatOf();
      await other.importFiles(new Blob([image.slice()]), { path: '/in' });
      expectEqual(`the ${format} copy`, await other.files.readFile('/in/note.txt', 'utf8'), 'Où?');
    }
  },

  async 'keys are listed by prefix, and are there after reopening'(subject) {
    const { kv } = subject.workspace;
    expectEqual('a missing key', await kv.get('a'), undefined);
    await Promise.all([
      kv.set('a%1', { é: [1] }),
      kv.set('ab', 2),
      kv.set('a%2', 3),
      kv.delete('a%2'),
    ]);
    expectEqual('the keys', await (await subject.reopen()).kv.list('a%'), [
      { key: 'a%1', value: { é: [1] } },
    ]);
  },

  async 'a tool call that was started before reopening completes once'(subject) {
    const id = await subject.workspace.tools.start('search', { query: 'café' }, { contextId: 1 });
    const { tools } = await subject.reopen();
    expectEqual('the status', (await tools.get(id))?.status, 'pending');
    await tools.success(id, ['hit']);
    await expectCode('ECONFLICT', () => tools.error(id, 'late'));
    const calls = (await tools.list({ contextId: 1 })).map(({ name, parameters, result }) => [
      name,
      parameters,
      result,
    ]);
    expectEqual('the calls', calls, [['search', { query: 'café' }, ['hit']]]);
  },
};

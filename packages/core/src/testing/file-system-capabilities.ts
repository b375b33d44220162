import type { Capabilities, FileSystem } from '../fs/file-system.ts';
import { expectCode, expectEqual, type Checks } from './conformance-case.ts';
import { expectText } from './file-system-writing.ts';

type Check = Checks<FileSystem>[string];

/** With the capability the check must pass, and without it one of its calls must be refused. */
function needing(capability: keyof Capabilities, check: Check): Check {
  return (files) =>
    files.capabilities[capability] ? check(files) : expectCode('ENOTSUP', () => check(files));
}

export const capable: Checks<FileSystem> = {
  'a symlink is followed from its own directory, but not by lstat, rename or unlink': needing(
    'symlinks',
    (files) => {
      files.writeFile('/dir/sub/é', 'text', { recursive: true });
      files.symlink('sub/é', '/dir/link');
      files.symlink('dir/sub', '/short');
      const { type, size } = files.lstat('/dir/link');
      expectEqual('the link', [type, size, files.readlink('/dir/link')], ['symlink', 6, 'sub/é']);
      expectEqual('the path', files.realpath('/short/../link'), '/dir/sub/é');
      expectEqual('the type', files.lstat('/short/').type, 'directory');
      files.appendFile('/dir/link', '!');
      files.rename('/dir/link', '/dir/moved');
      files.unlink('/dir/moved');
      files.rm('/short', { recursive: true });
      expectText(files, '/dir/sub/é', 'text!');
    },
  ),
  'a symlink may dangle or loop': needing('symlinks', async (files) => {
    files.symlink('target', '/link');
    files.symlink('loop', '/loop');
    expectEqual('exists', files.exists('/link'), true);
    await expectCode('ENOENT', () => files.stat('/link'));
    await expectCode('ELOOP', () => files.readFile('/loop'));
    await expectCode('EEXIST', () => files.symlink('other', '/link'));
    await expectCode('EEXIST', () => files.writeFile('/link', '', { exclusive: true }));
    files.writeFile('/link', 'through');
    expectText(files, '/target', 'through');
  }),
  'no symlink leads above the root': needing('symlinks', (files) => {
    files.writeFile('/dir/file', 'inside', { recursive: true });
    files.symlink('/dir', '/dir/absolute');
    files.symlink('../../../dir', '/dir/climbing');
    expectText(files, '/dir/absolute/climbing/file', 'inside');
  }),
  'hard links share content, and outlive each other': needing('hardLinks', async (files) => {
    files.writeFile('/dir/a', 'one', { recursive: true });
    files.link('/dir/a', '/b');
    files.writeFile('/b', 'two');
    expectText(files, '/dir/a', 'two');
    const { ino, nlink } = files.stat('/b');
    expectEqual('the inode', [ino, nlink], [files.stat('/dir/a').ino, 2]);
    await expectCode('EEXIST', () => files.link('/dir/a', '/b'));
    await expectCode('EPERM', () => files.link('/dir', '/c'));
    files.rm('/dir', { recursive: true });
    expectText(files, '/b', 'two');
    expectEqual('nlink', files.stat('/b').nlink, 1);
  }),
  'a directory stays when its last entry goes'(files) {
    files.writeFile('/dir/a', '', { recursive: true });
    files.unlink('/dir/a');
    expectEqual('exists', files.exists('/dir'), files.capabilities.emptyDirectories);
  },
  'a device keeps its type and number': needing('specialFiles', (files) => {
    files.mknod('/null', { type: 'character-device', rdev: 259 });
    files.mknod('/pipe', { type: 'fifo' });
    const found = files.list('/').map(({ type, rdev }) => `${type} ${rdev}`);
    expectEqual('the entries', found, ['character-device 259', 'fifo 0']);
  }),
  'a mode is set at creation or by chmod, and outlasts a write': needing('modes', (files) => {
    files.writeFile('/a', '', { mode: 0o700 });
    files.writeFile('/a', 'again', { mode: 0o600 });
    files.mkdir('/b', { mode: 0o711 });
    files.writeFile('/c', '');
    files.chmod('/c', 0o4751);
    expectEqual(
      'the modes',
      files.list('/').map(({ mode }) => mode),
      [0o700, 0o711, 0o4751],
    );
  }),
  'an owner is kept, and -1 leaves an id alone': needing('owners', (files) => {
    files.writeFile('/a', '');
    files.chown('/a', 12, 34);
    files.chown('/a', -1, 56);
    const { uid, gid } = files.stat('/a');
    expectEqual('the owner', [uid, gid], [12, 56]);
  }),
  'a time is kept through a rename, and a write moves it on': needing('times', (files) => {
    files.writeFile('/a', 'x');
    files.utimes('/a', 1000, new Date(2_000_000));
    files.rename('/a', '/b');
    expectEqual('the time', files.stat('/b').mtimeMs, 2_000_000);
    files.setMetadata('/b', { mtimeMs: 3_000_000 });
    expectEqual('the time', files.stat('/b').mtimeMs, 3_000_000);
    files.appendFile('/b', 'y');
    expectEqual('the time to be now', Date.now() - files.stat('/b').mtimeMs < 60_000, true);
  }),
  'a name need not be UTF-8': needing('byteNames', (files) => {
    files.writeFile('/caf\udce9', 'latin');
    files.writeFile('/café', 'unicode');
    expectEqual('the names', files.readdir('/'), ['café', 'caf\udce9']);
    expectText(files, '/caf\udce9', 'latin');
  }),
};

import { MIB } from '../base/limits.ts';
import type { FileSystem } from '../fs/file-system.ts';
import { MemoryFileSystem } from '../fs/memory-file-system.ts';
import { expectBytes, expectCode, expectEqual, type Checks } from './conformance-case.ts';
import { SeededRandom } from './seeded-random.ts';

/** In the order of their bytes. */
const NAMES = ['B', 'a', 'a b', 'a-b', 'ab', 'é', 'Ａ', '😀'];
const TEXT = '\ufeffGrüße, 世界 😀\r\n';

let large: Uint8Array | undefined;
export const largeContent = (): Uint8Array => (large ??= new SeededRandom(1).bytes(MIB + 4099));

/** What the checks below expect to find. */
export function sampleFiles(): FileSystem {
  const files = new MemoryFileSystem();
  const put = (path: string, content: string | Uint8Array): void =>
    files.writeFile(path, content, { recursive: true });
  put('/file', Uint8Array.of(1, 2, 3, 4, 5));
  put('/empty', '');
  put('/large', largeContent());
  put('/dir/sub/text', TEXT);
  for (const name of NAMES.toReversed()) put(`/names/${name}`, name);
  return files;
}

export const reading: Checks<FileSystem> = {
  'files read back whole, as bytes and as text'(files) {
    expectBytes(files.readFile('/file'), [1, 2, 3, 4, 5]);
    expectBytes(files.readFile('/empty'), []);
    expectBytes(files.readFile('/large'), largeContent());
    expectEqual('the text', files.readFile('/dir/sub/text', 'utf8'), TEXT);
  },
  'changing what was read does not change the file'(files) {
    files.readFile('/file').fill(0);
    files.stat('/file').size = 0;
    expectBytes(files.readFile('/file'), [1, 2, 3, 4, 5]);
  },
  'a ranged read fills only its view, and is short only at the end'(files) {
    const whole = new Uint8Array(6).fill(9);
    expectEqual('the count', files.read('/file', whole.subarray(1, 5), 3), 2);
    expectBytes(whole, [9, 4, 5, 9, 9, 9]);
    for (const at of [5, 2 ** 32 + 1]) expectEqual('the count', files.read('/file', whole, at), 0);
    const into = new Uint8Array(70_001);
    for (const at of [1, 4095, 65_535, MIB - 70_000]) {
      expectEqual('the count', files.read('/large', into, at), into.length);
      expectBytes(into, largeContent().subarray(at, at + into.length));
    }
  },
  'stat gives the type, the size and an inode of its own'(files) {
    const stats = ['/', '/dir', '/file', '/empty'].map((path) => files.stat(path));
    const found = stats.map(({ type, size }) => `${type} ${size}`);
    expectEqual('the entries', found, ['directory 0', 'directory 0', 'file 5', 'file 0']);
    expectEqual('the number of inodes', new Set(stats.map(({ ino }) => ino)).size, 4);
    expectEqual('nlink', files.stat('/file').nlink, 1);
  },
  'names come in the order of their bytes, and list agrees with lstat'(files) {
    expectEqual('the names', files.readdir('/names'), NAMES);
    for (const { name, type, size, mode, ino } of files.list('/')) {
      const stat = files.lstat(`/${name}`);
      expectEqual(name, [type, size, mode, ino], [stat.type, stat.size, stat.mode, stat.ino]);
    }
    expectEqual('the root', files.readdir('/'), ['dir', 'empty', 'file', 'large', 'names']);
  },
  'a path may be relative, and hold ".", ".." and doubled slashes'(files) {
    for (const path of ['dir/sub', './dir//sub/', '/names/../dir/./sub']) {
      expectEqual(path, files.realpath(path), '/dir/sub');
    }
  },
  'nothing leads above the root'(files) {
    expectEqual('the path', files.realpath('/../../dir/../../file'), '/file');
  },
  async 'a read of the wrong thing fails with the code of POSIX'(files) {
    await expectCode('ENOENT', () => files.stat('/missing'));
    await expectCode('ENOENT', () => files.stat('/missing/../file'));
    await expectCode('ENOENT', () => files.readdir('/di'));
    await expectCode('ENOENT', () => files.readFile('/dir/missing/file'));
    await expectCode('ENOTDIR', () => files.lstat('/file/below'));
    await expectCode('ENOTDIR', () => files.stat('/file/'));
    await expectCode('ENOTDIR', () => files.readdir('/file'));
    await expectCode('EISDIR', () => files.readFile('/dir'));
    await expectCode('EINVAL', () => files.readlink('/file'));
    await expectCode('EINVAL', () => files.stat('/a\0b'));
    await expectCode('ENAMETOOLONG', () => files.stat('/a'.repeat(2049)));
    const found = ['/file', '/dir', '/missing', '/file/below'].map((path) => files.exists(path));
    expectEqual('exists', found, [true, true, false, false]);
  },
};

/** What a format can do even if its names and lengths are fixed. */
export const overwriting: Checks<FileSystem> = {
  async 'a write changes its range alone, unless the files are read-only'(files) {
    const change = (): void => files.write('/file', Uint8Array.of(0, 8, 9, 0).subarray(1, 3), 2);
    if (files.readOnly) await expectCode('EROFS', change);
    else change();
    expectBytes(files.readFile('/file'), files.readOnly ? [1, 2, 3, 4, 5] : [1, 2, 8, 9, 5]);
    expectBytes(files.readFile('/large'), largeContent());
  },
  async 'names and lengths change only if the format says that they can'(files) {
    const changes = [
      () => files.writeFile('/new', 'x'),
      () => files.appendFile('/file', 'x'),
      () => files.truncate('/large', 1),
      () => files.mkdir('/made'),
      () => files.rename('/empty', '/moved'),
      () => files.rm('/names', { recursive: true }),
    ];
    const refusal = files.readOnly ? 'EROFS' : !files.capabilities.resizing && 'ENOTSUP';
    for (const change of changes) {
      if (refusal) await expectCode(refusal, change);
      else change();
    }
    const names = refusal ? 'dir empty file large names' : 'dir file large made moved new';
    expectEqual('the names', files.readdir('/').join(' '), names);
  },
};

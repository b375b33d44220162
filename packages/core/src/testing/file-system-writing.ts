import { contentOf } from '../fs/content.ts';
import type { FileSystem } from '../fs/file-system.ts';
import { expectBytes, expectCode, expectEqual, type Checks } from './conformance-case.ts';
import { largeContent } from './file-system-reading.ts';
import { describeTree } from './file-tree.ts';

export function expectText(files: FileSystem, path: string, text: string): void {
  expectEqual(path, files.readFile(path, 'utf8'), text);
}

function expectNames(files: FileSystem, path: string, names: string): void {
  expectEqual(`the names in ${path}`, files.readdir(path).join(' '), names);
}

export const writing: Checks<FileSystem> = {
  'shorter content leaves no tail, and an empty file stays'(files) {
    for (const text of ['a long first text', 'short', '']) {
      files.writeFile('/a', text);
      expectText(files, '/a', text);
    }
    expectNames(files, '/', 'a');
  },
  'content may be a view with an offset, and is not kept'(files) {
    const bytes = Uint8Array.of(1, 2, 3, 4);
    files.writeFile('/a', bytes.subarray(1, 3));
    files.appendFile('/a', bytes.subarray(3));
    bytes.fill(0);
    expectBytes(files.readFile('/a'), [2, 3, 4]);
  },
  'content may be a source that is read by range, even from the same files'(files) {
    files.writeFile('/a', largeContent());
    files.writeFile('/b', contentOf(files, '/a', largeContent().length));
    files.write('/a', Uint8Array.of(1, 2, 3), 5000);
    expectBytes(files.readFile('/b'), largeContent());
  },
  'appending makes a missing file'(files) {
    files.appendFile('/a', 'é');
    files.appendFile('/a', '😀');
    expectText(files, '/a', 'é😀');
  },
  'a gap, and what was cut off and grown again, read as zeros'(files) {
    files.writeFile('/a', 'abcdef');
    files.truncate('/a', 2);
    files.truncate('/a', 4);
    files.write('/a', Uint8Array.of(122), 9000);
    files.write('/a', new Uint8Array(0), 20_000);
    const into = new Uint8Array(9002).fill(7);
    expectEqual('the count', files.read('/a', into, 0), 9001);
    expectBytes(into, [97, 98, ...new Uint8Array(8998), 122, 7]);
  },
  async 'missing parents are made only when asked for, or where the format implies them'(files) {
    const write = (): void => files.writeFile('/a/b', '');
    if (files.capabilities.implicitParents) write();
    else await expectCode('ENOENT', write);
    await expectCode('ENOENT', () => files.mkdir('/c/d'));
    files.writeFile('/e/f/g', 'x', { recursive: true });
    expectEqual('the first made', files.mkdir('/e/h/i', { recursive: true }), '/e/h');
    expectEqual('the first made', files.mkdir('/e/h/i', { recursive: true }), undefined);
    expectNames(files, '/e', 'f h');
  },
  async 'a refused change has the code of POSIX, and changes nothing'(files) {
    files.writeFile('/dir/sub/file', 'x', { recursive: true });
    files.writeFile('/other/file', 'y', { recursive: true });
    files.writeFile('/file', 'z');
    const before = describeTree(files);
    await expectCode('EEXIST', () => files.writeFile('/file', '', { exclusive: true }));
    await expectCode('EEXIST', () => files.mkdir('/dir'));
    await expectCode('EEXIST', () => files.mkdir('/file', { recursive: true }));
    await expectCode('EISDIR', () => files.writeFile('/dir', ''));
    await expectCode('EISDIR', () => files.writeFile('/new/', ''));
    await expectCode('EISDIR', () => files.truncate('/dir'));
    await expectCode('EISDIR', () => files.unlink('/dir'));
    await expectCode('EISDIR', () => files.rm('/dir'));
    await expectCode('EISDIR', () => files.rename('/file', '/dir'));
    await expectCode('ENOTDIR', () => files.writeFile('/file/a', ''));
    await expectCode('ENOTDIR', () => files.mkdir('/file/a/b', { recursive: true }));
    await expectCode('ENOTDIR', () => files.rmdir('/file'));
    await expectCode('ENOTDIR', () => files.rename('/dir', '/file'));
    await expectCode('ENOTEMPTY', () => files.rmdir('/dir'));
    await expectCode('ENOTEMPTY', () => files.rename('/dir', '/other'));
    await expectCode('EINVAL', () => files.rename('/dir', '/dir/sub/inside'));
    await expectCode('ENOENT', () => files.write('/missing', Uint8Array.of(1), 0));
    await expectCode('ENOENT', () => files.unlink('/missing'));
    await expectCode('ENOENT', () => files.rm('/missing'));
    await expectCode('ENOENT', () => files.rename('/file', '/missing/file'));
    files.rm('/missing', { force: true });
    files.rename('/file', '/file');
    expectEqual('the tree', describeTree(files), before);
  },
  'a removed directory that is made again is empty, and its neighbours stay'(files) {
    for (const path of ['/a/b/old', '/ab/kept']) files.writeFile(path, 'x', { recursive: true });
    files.rm('/a', { recursive: true });
    files.writeFile('/a/b/new', '', { recursive: true });
    expectNames(files, '/a/b', 'new');
    expectNames(files, '/ab', 'kept');
  },
  'a rename moves all below, and replaces a file or an empty directory'(files) {
    files.writeFile('/a/b/c', 'moved', { recursive: true });
    files.writeFile('/ab/old', 'old', { recursive: true });
    files.rename('/a/b/c', '/ab/old');
    files.rmdir('/a/b');
    files.rename('/ab', '/a');
    expectNames(files, '/', 'a');
    expectNames(files, '/a', 'old');
    expectText(files, '/a/old', 'moved');
  },
  'names that mean something to JavaScript or SQL are only names'(files) {
    const names = ['%', '"; --', '__proto__', '_', 'constructor', 'n'.repeat(200)].sort();
    for (const name of names) files.writeFile(`/${name}/${name}`, name, { recursive: true });
    expectEqual('the names', files.readdir('/'), names);
    files.rm('/%', { recursive: true });
    files.rm('/_', { recursive: true });
    for (const name of names.filter(({ length }) => length > 1)) {
      expectText(files, `/${name}/${name}`, name);
    }
  },
  'a batch sees its own changes, and returns its result'(files) {
    const result = files.batch(() => {
      files.batch(() => files.writeFile('/a', 'one'));
      return files.readFile('/a', 'utf8');
    });
    expectEqual('the result', result, 'one');
    expectText(files, '/a', 'one');
  },
};

export const undoing: Checks<FileSystem> = {
  async 'a batch that throws is undone, and the batch around it goes on'(files) {
    files.writeFile('/dir/a', 'first', { recursive: true });
    const failing = (): void =>
      files.batch(() => {
        files.write('/dir/a', Uint8Array.of(88), 1);
        files.rename('/dir', '/moved');
        files.writeFile('/b', 'b');
        files.rm('/moved', { recursive: true });
        files.unlink('/missing');
      });
    await expectCode('ENOENT', failing);
    files.batch(() => {
      files.writeFile('/c', 'kept');
      try {
        failing();
      } catch {
        files.appendFile('/c', '!');
      }
    });
    expectNames(files, '/', 'c dir');
    expectText(files, '/dir/a', 'first');
    expectText(files, '/c', 'kept!');
  },
  async 'content that ends early leaves the old file'(files) {
    files.writeFile('/a', 'old');
    const { length } = largeContent();
    files.writeFile('/short', largeContent());
    for (const path of ['/a', '/new']) {
      await expectCode('EIO', () => files.writeFile(path, contentOf(files, '/short', length + 1)));
    }
    expectText(files, '/a', 'old');
    expectNames(files, '/', 'a short');
  },
};

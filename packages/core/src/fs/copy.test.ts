import { describe, expect, test } from 'vitest';
import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import { finish } from '../base/steps.ts';
import { copyTree } from './copy.ts';
import { diffTrees } from './diff.ts';
import { MemoryFileSystem } from './memory-file-system.ts';
import { walk } from './walk.ts';

function sample() {
  const files = new MemoryFileSystem();
  files.mkdir('/bin/empty', { recursive: true });
  files.writeFile('/bin/run', 'go', { mode: 0o755, uid: 7, mtimeMs: 5000 });
  files.link('/bin/run', '/bin-link');
  files.symlink('bin/run', '/soft');
  files.symlink('nowhere', '/dangling');
  files.mknod('/pipe', { type: 'fifo' });
  files.writeFile('/caf\udce9', 'latin');
  files.setMetadata('/bin', { mode: 0o500, mtimeMs: 9000 });
  return files;
}
const paths = (files) => [...walk(files)].map(({ path }) => path);
const changes = (a, b) => finish(diffTrees(a, b)).map(({ kind, path }) => `${kind} ${path}`);

test('a walk gives each directory before its entries, and can pass one over', () => {
  const rest = ['/bin-link', '/caf\udce9', '/dangling', '/pipe', '/soft'];
  expect(paths(sample())).toEqual(['/bin', '/bin/empty', '/bin/run', ...rest]);
  expect([...walk(sample(), '/', () => false)].map(({ path }) => path)).toEqual(['/bin', ...rest]);
});

describe('a copy', () => {
  test('keeps every type of entry, metadata and hard links', () => {
    const target = new MemoryFileSystem();
    expect(finish(copyTree(sample(), target))).toEqual({ entries: 8, bytes: 7, losses: [] });
    expect(changes(sample(), target)).toEqual([]);
    expect(target.stat('/bin')).toMatchObject({ mode: 0o500, mtimeMs: 9000 });
    const { ino } = target.stat('/bin-link');
    expect(target.stat('/bin/run')).toMatchObject({ ino, nlink: 2, uid: 7, mtimeMs: 5000 });
  });

  test('says what the target cannot hold', () => {
    const lacks = 'symlinks hardLinks emptyDirectories specialFiles byteNames modes owners';
    const target = new MemoryFileSystem(
      Object.fromEntries(lacks.split(' ').map((k) => [k, false])),
    );
    const { losses } = finish(copyTree(sample(), target));
    expect(losses.map(({ message }) => message)).toEqual([
      '"/bin/empty" is skipped: the target has no empty directories.',
      '"/bin-link" is a hard link, and became a copy.',
      '"/caf\\udce9" is skipped: the format takes only UTF-8 names.',
      '"/dangling" is skipped: the format has no symlinks.',
      '"/pipe" is skipped: the format has no special files.',
      '"/soft" is a symlink, and became a copy.',
      '"/bin" loses its mode, like 2 more: the target keeps none.',
      '"/bin/run" loses its owner, like 1 more: the target keeps none.',
    ]);
    expect(target.readFile('/soft', 'utf8')).toBe('go');
  });

  test('writes through no link, and removes no directory with entries', () => {
    const target = new MemoryFileSystem();
    target.writeFile('/safe/file', 'kept', { recursive: true });
    target.symlink('safe', '/bin');
    target.link('/safe/file', '/caf\udce9');
    target.writeFile('/soft/inside', 'kept', { recursive: true });
    const { losses } = finish(copyTree(sample(), target));
    expect(target.readdir('/safe')).toEqual(['file']);
    expect(target.readFile('/safe/file', 'utf8')).toBe('kept');
    expect(target.readFile('/soft/inside', 'utf8')).toBe('kept');
    expect(losses).toMatchObject([{ path: '/soft', kind: 'skipped' }]);
  });

  test('takes a part, to another place', () => {
    const target = new MemoryFileSystem();
    finish(copyTree(sample(), target, { from: 'bin/', to: '/a/b' }));
    finish(copyTree(sample(), target, { from: '/bin/run', to: '/c' }));
    finish(copyTree(sample(), target, { to: '/d', filter: ({ path }) => /run|soft/.test(path) }));
    expect(paths(target).join(' ')).toBe('/a /a/b /a/b/empty /a/b/run /c /c/run /d /d/soft');
  });

  test('refuses to go into itself, and makes nothing', () => {
    const files = sample();
    expect(() => finish(copyTree(files, files, { from: '/bin', to: '/bin/x' }))).toThrow('itself');
    expect(paths(files)).toEqual(paths(sample()));
  });

  test('reads a large file in pieces, and ends at damage unless told to go on', () => {
    const source = new MemoryFileSystem();
    source.writeFile('/bad', 'x');
    source.writeFile('/large', new Uint8Array(5 * MIB).fill(3));
    const read = source.read.bind(source);
    source.read = (path, into, at) => {
      if (path === '/bad') throw new OffshootError('ECORRUPT', 'Damaged.');
      expect(into.length).toBeLessThanOrEqual(MIB);
      return read(path, into, at);
    };
    const target = new MemoryFileSystem();
    expect(() => finish(copyTree(source, target))).toThrow('Damaged');
    finish(copyTree(source, target, { tolerate: ['ECORRUPT'] }));
    expect(changes(source, target)).toEqual(['deleted /bad']);
  });
});

describe('a diff', () => {
  test('finds content, modes, targets and types, and not times', () => {
    const after = sample();
    after.write('/caf\udce9', Uint8Array.of(0), 4);
    after.chmod('/pipe', 0o600);
    after.utimes('/bin/run', 1, 1);
    after.rmdir('/bin/empty');
    after.unlink('/soft');
    after.symlink('bin/ran', '/soft');
    after.unlink('/dangling');
    after.writeFile('/dangling/new', '', { recursive: true });
    expect(changes(sample(), after)).toEqual([
      'deleted /bin/empty',
      'changed /caf\udce9',
      'changed /dangling',
      'added /dangling/new',
      'changed /pipe',
      'changed /soft',
    ]);
    expect(changes(undefined, sample())).toHaveLength(8);
  });

  test('reads no file whose hashes are equal', () => {
    const [a, b] = [sample(), sample()].map((files) => {
      const list = files.list.bind(files);
      files.list = (path) => list(path).map((entry) => ({ ...entry, hash: entry.name }));
      files.read = () => expect.unreachable();
      return files;
    });
    expect(changes(a, b)).toEqual([]);
  });
});

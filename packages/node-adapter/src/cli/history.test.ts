import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import {
  failure,
  json,
  lines,
  output,
  startInFolder,
  tcowSample,
  TEXT_NAME,
  treeOf,
  write,
} from './test-support/in-process.ts';

beforeEach(startInFolder);

/** Returns the id of the version from before three changes. */
async function change(image: string): Promise<string> {
  await output('convert', 'source', image);
  const { index } = await json('snapshot', image, '--label', 'start');
  await output('insert', image, TEXT_NAME, write('text', 'one\n\tthree'));
  await output('insert', image, 'new', 'text', '--mtime', '2026-02-28T13:00:00+01:00');
  await output('delete', image, 'bin/data');
  return String(index);
}

describe.each(['a.tcow', 'a.orb'])('%s', (image) => {
  test('an earlier version can be listed, read, compared and restored', async () => {
    const start = await change(image);
    expect(await json('layers', image)).toContainEqual(
      expect.objectContaining({ index: Number(start), label: 'start' }),
    );
    expect(await lines('diff', image, start)).toEqual(['D /bin/data', `M /${TEXT_NAME}`, 'A /new']);
    expect(await output('cat', image, TEXT_NAME, '--at', start)).toBe('one\ntwo\n');
    expect(await json('stat', image, 'new')).toMatchObject({ mtime: '2026-02-28T12:00:00Z' });
    expect(await failure('ls', image, '--at', '99')).toMatch(/^3 /);
    expect(await failure('rollback', image, '99')).toMatch(/^3 /);
    await output('rollback', image, start);
    expect(await output('diff', image, 'source')).toBe('');
    const { index, kind } = (await json('layers', image, 'new'))[0];
    expect([kind, await output('cat', image, 'new', '--at', String(index))]).toEqual([
      'added',
      'one\n\tthree',
    ]);
  });

  test('git applies the patch of its text files', async () => {
    const start = await change(image);
    const patch = await output('diff', image, start, '--patch');
    expect(patch).toMatch(/^\/bin\/data differs/);
    execFileSync('git', ['apply'], { cwd: 'source', input: patch, stdio: 'pipe' });
    expect(await lines('diff', 'source', image)).toEqual(['D /bin/data']);
  });
});

test.each(['a.tcow', 'a.orb', 'a.db'])(
  '%s is compacted into a copy, or in place',
  async (image) => {
    await output('convert', 'source/docs', image);
    await output('insert', image, 'large', 'source/bin/data');
    await output('delete', image, 'large');
    const before = treeOf('.');
    const planned = await json('compact', image, '--dry-run');
    expect(treeOf('.')).toEqual(before);
    const copied = await json('compact', image, '-o', 'copy');
    expect([copied.bytesAfter, fs.statSync('copy').size]).toEqual([
      planned.bytesAfter,
      planned.bytesAfter,
    ]);
    expect(treeOf('.')[image]).toBe(before[image]);
    await output('compact', image, '--in-place');
    expect(fs.statSync(image).size).toBeLessThan(before[image]!.length);
    for (const file of [image, 'copy']) expect(await output('diff', file, 'source/docs')).toBe('');
  },
);

describe("the reference tcow tool's flags", () => {
  test('one layer, all layers and whiteouts', async () => {
    await change('a.tcow');
    expect(await lines('ls', 'a.tcow', '-l', '3')).toEqual(['/new']);
    expect(await lines('ls', 'a.tcow', '-l', '4')).toEqual([]);
    expect(await lines('ls', 'a.tcow', '-l', '4', '--show-whiteouts')).toEqual(['[DEL] /bin/data']);
    expect(await lines('ls', 'a.tcow', '--show-whiteouts')).toEqual([
      `/${TEXT_NAME}`,
      '/empty',
      '/new',
      '[DEL] /bin/data',
    ]);
    expect(await lines('ls', 'a.tcow', 'docs', '-a')).toEqual([
      `/${TEXT_NAME}  (layer 0, hidden)`,
      `/${TEXT_NAME}  (layer 2)`,
    ]);
    expect(await output('cat', 'a.tcow', TEXT_NAME, '-l', '0')).toBe('one\ntwo\n');
    expect(await failure('cat', 'a.tcow', 'empty', '-l', '3')).toMatch(/^3 .*--at 3/);
    expect(await json('stat', 'a.tcow', 'new')).toMatchObject({
      size: 10,
      layer: 3,
      whiteout: false,
    });
    expect(await json('stat', 'a.tcow', 'bin/data')).toMatchObject({ whiteout: true });
    expect(await lines('diff', 'a.tcow')).toEqual(['D /bin/data']);
    expect((await json('layers', 'a.tcow'))[0]).toMatchObject({
      index: 0,
      kind: 'Base',
      offset: 16,
      added: 3,
    });
    await output('extract', 'a.tcow', 'out', '-l', '3');
    expect(treeOf('out')).toEqual({ new: 'one\n\tthree' });
  });

  test('compact leaves the original unless it is told otherwise', async () => {
    const image = tcowSample('reference-history');
    const before = fs.readFileSync(image);
    await output('compact', image);
    expect(fs.readFileSync(image).equals(before)).toBe(true);
    expect(await json('layers', 'reference-history.compacted.tcow')).toHaveLength(1);
    expect(await output('diff', image, 'reference-history.compacted.tcow')).toBe('');
  });

  test('verify adds missing digests only if asked', async () => {
    const image = tcowSample('standard-tar-layers');
    expect(await failure('verify', image)).toMatch(/^0 warning: .*no digest/);
    expect(await json('verify', image, '--fix-missing')).toEqual({ ok: true, problems: [] });
  });

  test('exit codes tell a bad file from a damaged one', async () => {
    expect(await failure('ls', tcowSample('future-version'))).toMatch(/^2 .*version 2/);
    expect(await failure('ls', tcowSample('no-trailer'))).toMatch(/^2 .*offshoot recover/);
    expect(await json('recover', 'no-trailer.tcow', 'saved.tcow')).toMatchObject({ files: 6 });
    const damaged = tcowSample('flipped-byte');
    for (const args of [['verify'], ['compact'], ['convert', 'b.orb']]) {
      expect(await failure(args[0]!, damaged, ...args.slice(1))).toMatch(/^4 /);
    }
  });
});

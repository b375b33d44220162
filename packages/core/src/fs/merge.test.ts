import { expect, test } from 'vitest';
import { finish } from '../base/steps.ts';
import { describeTree } from '../testing/file-tree.ts';
import { applyFileOperation, randomFileOperation } from '../testing/random-file-operations.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { applyChanges, applyChangesInSteps } from './apply-changes.ts';
import { copyTree } from './copy.ts';
import { diffTrees } from './diff.ts';
import { MemoryFileSystem } from './memory-file-system.ts';
import { planMerge } from './merge.ts';

/** `a=1` is a file, `d/` a directory and `l>t` a symlink. */
function tree(text: string, capabilities = {}) {
  const files = new MemoryFileSystem(capabilities);
  for (const [, path, sign, rest] of text.matchAll(/([\w/]+)([=>]?)(\w*)/g)) {
    if (sign === '=') files.writeFile(path!, rest!, { recursive: true });
    else if (sign === '>') files.symlink(rest!, path!);
    else files.mkdir(path!, { recursive: true });
  }
  return files;
}
const linesOf = (files) => describeTree(files, { modes: false, owners: false, hardLinks: false });

test.each([
  ['separate changes', 'a=1 b=1 c=1', 'a=2 b=1 c=1 x=1', 'a=1 b=2 y=1', 'a=2 b=2 x=1 y=1'],
  ['the same changes', 'a=1 b=1', 'a=2 d/n=1', 'a=2 d/n=1', 'a=2 d/n=1'],
  ['a deleted directory that we added to', 'd/a=1', 'd/a=1 d/b=1', '', 'd/b=1'],
  ['an addition to a directory that we deleted', 'd/e/a=1', '', 'd/e/a=1 d/e/b=1', 'd/e/b=1'],
  ['a directory that becomes a file', 'd/e/a=1', 'd/e/a=1', 'd=1', 'd=1'],
  ['a file that becomes a directory', 'd=1', 'd=1', 'd/a=1', 'd/a=1'],
  ['a deletion below our new symlink', 'd/a=1 e/a=1', 'd>e e/a=1', 'e/a=1', 'd>e e/a=1'],
])('a merge takes %s', (_, base, our, their, expected) => {
  const [ours, theirs] = [tree(our), tree(their)];
  const { changes, conflicts } = finish(planMerge(tree(base), ours, theirs));
  expect(conflicts).toEqual([]);
  applyChanges(theirs, ours, changes);
  expect(linesOf(ours)).toEqual(linesOf(tree(expected)));
});

test.each([
  ['/a both-changed', 'a=1', 'a=2', 'a=3'],
  ['/a both-added', '', 'a=2', 'a>b'],
  ['/a deleted-by-us', 'a=1', '', 'a=3'],
  ['/d/a deleted-by-them', 'd/a=1', 'd/a=2', ''],
  ['/d type', '', 'd=1', 'd/a=1'],
  ['/d type', '', 'd/a=1', 'd=1'],
  ['/d type', 'd/a=1', 'd/a=1 d/b=1', 'd=1'],
  ['/d type', 'd/ e/', 'd>e e/', 'd/x/a=1 e/'],
])('a merge finds the conflict %s', (expected, base, ours, theirs) => {
  const { conflicts } = finish(planMerge(tree(base), tree(ours), tree(theirs)));
  expect(conflicts.map(({ path, kind }) => `${path} ${kind}`)).toEqual([expected]);
});

test('nothing is applied if the target cannot hold one change, unless losses are asked for', () => {
  const [ours, theirs] = [tree('a=1 b=1', { symlinks: false }), tree('a=2 z>nowhere')];
  const changes = finish(diffTrees(ours, theirs));
  expect(() => applyChanges(theirs, ours, changes)).toThrow('"/z" is skipped');
  expect(linesOf(ours)).toEqual(linesOf(tree('a=1 b=1')));
  expect(finish(applyChangesInSteps(theirs, ours, changes)).losses).toHaveLength(1);
  expect(linesOf(ours)).toEqual(linesOf(tree('a=2')));
});

test('changes applied to another tree replace what is in their way, and follow no symlink', () => {
  const [theirs, ours] = [tree('d/a=2 f=2'), tree('d>e e/a=1 e/b=1 f/x=1 g/mine=1')];
  applyChanges(theirs, ours, finish(diffTrees(tree('d/a=1 d/b=1 g/'), theirs)));
  expect(linesOf(ours)).toEqual(linesOf(tree('d/a=2 e/a=1 e/b=1 f=2 g/mine=1')));
});

test('random branches merge to what each path would be by itself', () => {
  const leavesOf = (files) =>
    new Map(
      describeTree(files, { modes: true, owners: true, hardLinks: false })
        .filter((line) => !line.includes(', directory'))
        .map((line) => [line.split(', ')[0], line]),
    );
  const outcomes = { clean: 0, conflicting: 0 };
  for (let seed = 0; seed < 200; seed++) {
    const random = new SeededRandom(seed);
    const branch = (from, steps) => {
      const files = new MemoryFileSystem();
      if (from) finish(copyTree(from, files));
      for (let step = 0; step < steps; step++)
        applyFileOperation(files, randomFileOperation(random, files, { maxBytes: 50 }));
      return files;
    };
    const base = branch(undefined, 40);
    const [ours, theirs, replayed] = [branch(base, 6), branch(base, 6), branch(base, 0)];
    applyChanges(theirs, replayed, finish(diffTrees(base, theirs)));
    expect(finish(diffTrees(replayed, theirs))).toEqual([]);

    const [old, our, their] = [base, ours, theirs].map(leavesOf);
    const paths = [...new Set([old, our, their].flatMap((side) => [...side!.keys()]))];
    const clash = paths.some(
      (path) => new Set([old, our, their].map((side) => side!.get(path))).size === 3,
    );
    const { changes, conflicts } = finish(planMerge(base, ours, theirs));
    outcomes[conflicts.length > 0 ? 'conflicting' : 'clean']++;
    if (clash) expect(conflicts).not.toEqual([]);
    else expect(conflicts.filter(({ kind }) => kind !== 'type')).toEqual([]);
    if (conflicts.length > 0) continue;
    const before = branch(ours, 0);
    applyChanges(theirs, ours, changes);
    const expected = paths.flatMap(
      (path) => (our!.get(path) === old!.get(path) ? their : our)!.get(path) ?? [],
    );
    expect([...leavesOf(ours).values()].sort(), `seed ${seed}`).toEqual(expected.sort());
    const brief = (list) => list.map(({ kind, path }) => `${kind} ${path}`);
    expect(brief(finish(diffTrees(before, ours)))).toEqual(brief(changes));
  }
  expect(Math.min(outcomes.clean, outcomes.conflicting)).toBeGreaterThan(30);
});

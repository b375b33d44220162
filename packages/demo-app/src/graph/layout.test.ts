import { expect, test } from 'vitest';
import { layOut } from './layout.ts';
import { Tree } from './tree.ts';

const run = (
  parentId: number,
  firstId: number,
  firstDepth: number,
  length: number,
  contextIds: number[] = [],
) => ({
  parentId,
  firstId,
  firstDepth,
  lastId: firstId + length - 1,
  lastDepth: firstDepth + length - 1,
  contextIds,
});

test('a side branch hangs under its fork, and only the way to the open branch is lit', () => {
  const tree = new Tree([run(0, 1, 0, 1), run(1, 2, 1, 2, [1]), run(1, 4, 1, 1, [2])]);
  const rows = layOut(tree, tree.pathTo(4)).map((row) => [
    row.kind,
    row.depth,
    row.passing.join(),
    row.above,
    row.below,
  ]);
  expect(rows).toEqual([
    ['turn', 0, '', undefined, 'lit'],
    ['turn', 1, 'dim', 'lit', undefined],
    ['head', 1, 'dim', undefined, undefined],
    ['turn', 1, '', 'dim', 'dim'],
    ['turn', 2, '', 'dim', undefined],
    ['head', 2, '', undefined, undefined],
  ]);
});

test('a long run folds, and 10,000 regenerated answers take two lanes', () => {
  const long = new Tree([run(0, 1, 0, 100_000)]);
  expect(layOut(long, new Set()).map(({ kind }) => kind)).toEqual(['turn', 'fold', 'turn']);

  const runs = [run(0, 1, 0, 1)];
  for (let depth = 1; depth <= 10_000; depth++)
    runs.push(run(2 * depth - 1, 2 * depth, depth, 1), run(2 * depth - 1, 2 * depth + 1, depth, 1));
  expect(new Set(layOut(new Tree(runs), new Set()).map(({ passing }) => passing.length))).toEqual(
    new Set([0, 1]),
  );
});

test('a branch continues in the open context, another context, or to its end', () => {
  const runs = [run(0, 1, 0, 1), run(1, 2, 1, 1, [3, 5]), run(1, 3, 1, 4)];
  const tree = new Tree(runs);
  expect(tree.continuation(runs[0]!, 5)).toEqual({ context: 5 });
  expect(tree.continuation(runs[1]!, 9)).toEqual({ context: 3 });
  expect(tree.continuation(runs[2]!, 5)).toEqual({ context: 5, tip: 6 });
});

import type { Branch } from 'offshoot';
import type { Tree } from './tree.ts';

/** Up to this many turns, a tree is drawn turn by turn. In a larger one, long runs are folded. */
const MAX_UNFOLDED_TURNS = 80;
const MAX_SHORT_RUN = 4;

/** A line is `lit` where it leads to the end of the branch on show. */
export type Stroke = 'lit' | 'dim';

export interface GraphRow {
  /** A turn, the folded middle of a run, or the name of a context that ends above. */
  kind: 'turn' | 'fold' | 'head';
  branch: Branch;
  depth: number;
  contextId?: number;
  /** The lines that pass on the left. The row's own lane is the next one. */
  passing: readonly Stroke[];
  /** The row's own line comes in from the lane on its left. */
  forks: boolean;
  above?: Stroke;
  below?: Stroke;
}

/**
 * Lays a tree out as rows. At a fork the largest branch keeps the lane and comes last, and the
 * others go one lane to the right, so that n turns never need more than log2(n) + 1 lanes.
 */
export function layOut(tree: Tree, path: ReadonlySet<Branch>): GraphRow[] {
  const sizes = new Map<Branch, number>();
  const total = (runs: readonly Branch[]): number =>
    runs.reduce((sum, run) => sum + (sizes.get(run) ?? 0), 0);
  for (const run of tree.branches.toReversed()) {
    sizes.set(run, run.lastDepth - run.firstDepth + 1 + total(tree.after(run.lastId)));
  }
  const folds = total(tree.after(0)) > MAX_UNFOLDED_TURNS;

  const rows: GraphRow[] = [];
  const waiting: Pick<GraphRow, 'branch' | 'passing' | 'forks'>[] = [];
  const queue = (runs: readonly Branch[], passing: readonly Stroke[]): void => {
    if (runs.length === 0) return;
    const main = runs.reduce((best, run) => (total([run]) > total([best]) ? run : best));
    waiting.push({ branch: main, passing, forks: false });
    let isLitLater = path.has(main);
    for (const branch of runs.filter((run) => run !== main).reverse()) {
      waiting.push({ branch, passing: [...passing, isLitLater ? 'lit' : 'dim'], forks: true });
      isLitLater ||= path.has(branch);
    }
  };

  queue(tree.after(0), []);
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { branch, passing, forks } = next;
    const { firstDepth, lastDepth } = branch;
    const children = tree.after(branch.lastId);
    const own = path.has(branch) ? 'lit' : 'dim';
    let onward: Stroke | undefined;
    if (children.length > 0) onward = children.some((child) => path.has(child)) ? 'lit' : 'dim';

    const add = (kind: GraphRow['kind'], depth: number): void => {
      const above = depth === 0 && tree.after(0).length === 1 ? undefined : own;
      const below = depth === lastDepth ? onward : own;
      rows.push({
        kind,
        branch,
        depth,
        passing,
        forks: forks && depth === firstDepth,
        above,
        below,
      });
    };
    if (folds && lastDepth - firstDepth >= MAX_SHORT_RUN) {
      add('turn', firstDepth);
      add('fold', firstDepth + 1);
      add('turn', lastDepth);
    } else {
      for (let depth = firstDepth; depth <= lastDepth; depth++) add('turn', depth);
    }
    for (const contextId of branch.contextIds) {
      rows.push({
        kind: 'head',
        branch,
        depth: lastDepth,
        contextId,
        passing,
        forks: false,
        above: onward,
        below: onward,
      });
    }
    queue(children, passing);
  }
  return rows;
}

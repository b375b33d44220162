import type { Branch } from 'offshoot';

/** The runs of turns in one tree, with the ways between them. */
export class Tree {
  /** Parents before children. */
  readonly branches: readonly Branch[];
  readonly #byLastId = new Map<number, Branch>();
  readonly #byParentId = new Map<number, Branch[]>();

  constructor(branches: readonly Branch[]) {
    this.branches = branches;
    for (const branch of branches.toSorted((a, b) => a.firstId - b.firstId)) {
      this.#byLastId.set(branch.lastId, branch);
      const siblings = this.#byParentId.get(branch.parentId);
      if (siblings) siblings.push(branch);
      else this.#byParentId.set(branch.parentId, [branch]);
    }
  }

  get contextIds(): number[] {
    return this.branches.flatMap(({ contextIds }) => contextIds);
  }

  /** The runs that grow from this turn, oldest first. 0 gives the roots. */
  after(turnId: number): readonly Branch[] {
    return this.#byParentId.get(turnId) ?? [];
  }

  /** The runs from the one that ends at this turn back to the root. */
  pathTo(turnId: number): Set<Branch> {
    const path = new Set<Branch>();
    for (let at = this.#byLastId.get(turnId); at; at = this.#byLastId.get(at.parentId))
      path.add(at);
    return path;
  }

  /**
   * Where to read on from a run: the preferred context if it goes through it, or else the oldest
   * that does, or else the end of a branch that no context is on.
   */
  continuation(from: Branch, preferredId: number): { context: number; tip?: number } {
    const runs = [from];
    for (const run of runs) for (const next of this.after(run.lastId)) runs.push(next);
    const ids = runs.flatMap(({ contextIds }) => contextIds);
    if (ids.length === 0) return { context: preferredId, tip: runs.at(-1)?.lastId };
    return {
      context: ids.includes(preferredId) ? preferredId : ids.reduce((a, b) => Math.min(a, b)),
    };
  }
}

import { hasCode } from '../base/errors.ts';
import type { Orbital } from '../orbital/types.ts';
import type { Engine } from '../turns/engine.ts';
import { findContext } from '../turns/lookup.ts';
import type { OnDemand } from './on-demand.ts';

const WORKING = /^(\d+)@(\d+)$/;
const SCRATCH = 'scratch-';

/** Names the image's branches: `CONTEXT@HEAD`, which is stale once that context's head has moved. */
export class BranchNames {
  readonly #engine: Engine;
  readonly #image: OnDemand<Orbital>;
  readonly #lent = new Set<string>();
  #lastScratch = 0;
  /** By context. One that this loses track of is left for compaction. */
  #latest: Map<number, string> | undefined;
  #unborn: string[] = [];

  constructor(engine: Engine, image: OnDemand<Orbital>) {
    this.#engine = engine;
    this.#image = image;
  }

  current(contextId: number): string {
    const { tables } = this.#engine.state;
    return `${contextId}@${tables.tree.idOf(findContext(tables, contextId).head)}`;
  }

  /** Deletes the context's stale branch, since it is about to get a new one. */
  replace(contextId: number, name: string): void {
    const latest = this.#survey();
    const stale = latest.get(contextId);
    if (stale !== undefined) this.#delete(stale);
    latest.set(contextId, name);
  }

  drop(contextId: number, turnId: number): boolean {
    return this.#delete(`${contextId}@${turnId}`);
  }

  /**
   * With relaxed durability, a branch can outlive the turn or context in its name. That id is given
   * out again, and its new owner must not find the branch.
   */
  dropUnborn(): boolean {
    this.#survey();
    if (this.#unborn.length === 0) return false;
    // A name is forgotten only once it is seen to be gone, since the commit may yet fail.
    this.#unborn = this.#unborn.filter((name) => this.#delete(name));
    return this.#unborn.length > 0;
  }

  dropStale(): void {
    const current = new Set(
      this.#engine.state.tables.contexts.all().map(({ id }) => this.current(id)),
    );
    for (const name of this.#image.value.branches()) {
      const isOurs = WORKING.test(name) || name.startsWith(SCRATCH);
      if (isOurs && !current.has(name) && !this.#lent.has(name)) this.#delete(name);
    }
  }

  /** A free name, which `dropStale` leaves alone until it is released. */
  lend(): { name: string; release: () => void } {
    let name: string;
    do name = `${SCRATCH}${++this.#lastScratch}`;
    while (this.#image.value.hasBranch(name));
    this.#lent.add(name);
    const release = (): void => {
      this.#lent.delete(name);
      try {
        this.#delete(name);
      } catch (error) {
        // The work is done, and compaction frees the branch.
        if (!hasCode(error, 'ENOSPC', 'EIO', 'ECLOSED')) throw error;
      }
    };
    return { name, release };
  }

  #delete(name: string): boolean {
    const exists = this.#image.value.hasBranch(name);
    if (exists) this.#image.value.deleteBranch(name);
    return exists;
  }

  #survey(): Map<number, string> {
    if (this.#latest) return this.#latest;
    const { context, turn } = this.#engine.state.tables.highestIds;
    const latest = new Map<number, string>();
    for (const name of this.#image.value.branches()) {
      const [, contextId = NaN, turnId = NaN] = WORKING.exec(name)?.map(Number) ?? [];
      if (contextId > context || turnId > turn) this.#unborn.push(name);
      else if (contextId > 0) latest.set(contextId, name);
    }
    return (this.#latest = latest);
  }
}

// Reads across the branches of a tree.
import type { ContextState } from './tables/contexts.ts';
import type { Tables } from './tables/tables.ts';
import type { Branch } from './types.ts';

export function siblingRows({ tree, notes }: Tables, row: number): number[] {
  const siblings = tree.childrenOf(tree.parentOf(row));
  if (tree.parentOf(row) > 0) return siblings;
  const familyOf = (root: number): number => notes.families.get(tree.idOf(root)) ?? tree.idOf(root);
  return siblings.filter((root) => familyOf(root) === familyOf(row));
}

export function contextsWith({ tree, contexts }: Tables, row: number): ContextState[] {
  return contexts.all().filter(({ head }) => tree.leadsTo(row, head));
}

/** A context that keeps the turn, by preference in its history. */
export function keeperOf(tables: Tables, row: number): number | undefined {
  const { tree, contexts, notes } = tables;
  const leadsTo = (tip: number): boolean => tree.leadsTo(row, tip);
  const all = contexts.all();
  const keeper =
    all.find(({ head }) => leadsTo(head)) ??
    all.find(({ leftTips }) => [...leftTips].some(leadsTo));
  if (keeper) return keeper.id;
  return [...notes.drafts.values()].find(({ note }) => leadsTo(tree.rowOf(note.parentId)))?.note
    .contextId;
}

export function branchesAround(tables: Tables, row: number): Branch[] {
  const { tree } = tables;
  const contextsAt = new Map<number, number[]>();
  for (const { id, head } of tables.contexts.all()) {
    const ids = contextsAt.get(head) ?? [];
    ids.push(id);
    contextsAt.set(head, ids);
  }
  const branches: Branch[] = [];
  const firsts = siblingRows(tables, tree.ancestor(row, 1)).reverse();
  for (let first = firsts.pop(); first !== undefined; first = firsts.pop()) {
    let last = first;
    let children = tree.childrenOf(last);
    while (children.length === 1 && !contextsAt.has(last)) {
      last = children[0] as number;
      children = tree.childrenOf(last);
    }
    branches.push({
      parentId: tree.idOf(tree.parentOf(first)),
      firstId: tree.idOf(first),
      firstDepth: tree.lengthOf(first) - 1,
      lastId: tree.idOf(last),
      lastDepth: tree.lengthOf(last) - 1,
      contextIds: contextsAt.get(last) ?? [],
    });
    for (const child of children.reverse()) firsts.push(child);
  }
  return branches;
}

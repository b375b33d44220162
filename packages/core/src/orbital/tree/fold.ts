/** How to compute a value for each item of a tree from the values of its parts. */
export interface Folding<T, V> {
  /** A value that is known without looking inside. */
  known(item: T): V | undefined;
  parts(item: T): readonly T[];
  combine(item: T, valueOf: (part: T) => V): V;
}

/** Visits a shared item once, and keeps its own stack, since renames can nest to any depth. */
export function fold<T, V>(top: T, folding: Folding<T, V>): V {
  const values = new Map<T, V>();
  const valueOf = (item: T): V => values.get(item) as V;
  const ahead = [{ item: top, isOpen: false }];
  for (let next = ahead.pop(); next; next = ahead.pop()) {
    const { item, isOpen } = next;
    if (values.has(item)) continue;
    const value = isOpen ? folding.combine(item, valueOf) : folding.known(item);
    if (isOpen || value !== undefined) {
      values.set(item, value as V);
      continue;
    }
    ahead.push({ item, isOpen: true });
    for (const part of folding.parts(item)) ahead.push({ item: part, isOpen: false });
  }
  return valueOf(top);
}

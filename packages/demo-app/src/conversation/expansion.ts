import { signal } from '@preact/signals';
import type { Turn } from 'offshoot';

/** How many characters of a turn are drawn: at first, and more with each expansion. */
const FOLDED_LENGTH = 1500;
const STEP_LENGTH = 200_000;

/** By payload hash, which means the same in every workspace. */
const expansions = signal<ReadonlyMap<string, number>>(new Map());

export function isExpanded({ hash }: Turn): boolean {
  return !!expansions.value.get(hash);
}

export function shownLength({ hash }: Turn): number {
  return (expansions.value.get(hash) ?? 0) * STEP_LENGTH || FOLDED_LENGTH;
}

export function expand({ hash }: Turn): void {
  expansions.value = new Map(expansions.peek()).set(hash, (expansions.peek().get(hash) ?? 0) + 1);
}

export function collapse({ hash }: Turn): void {
  expansions.value = new Map(expansions.peek()).set(hash, 0);
}

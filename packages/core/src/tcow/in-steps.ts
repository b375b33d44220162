import type { Steps } from '../base/steps.ts';

const ENTRIES_PER_STEP = 1024;

/** Calls `visit` for each item, with a step after every so many. */
export function* eachInSteps<T>(
  phase: string,
  items: Iterable<T>,
  total: number,
  visit: (item: T) => void,
): Steps<void> {
  let done = 0;
  for (const item of items) {
    visit(item);
    if (++done % ENTRIES_PER_STEP === 0) yield { phase, done, total };
  }
}

import type { Steps } from '../../base/steps.ts';
import { finish } from '../../base/steps.ts';
import { ObjectIndex } from '../content/object-index.ts';
import type { Address } from '../encoding/address.ts';
import type { Store } from '../store/store.ts';
import { referencesOf } from './references.ts';

const STEP_OBJECTS = 256;

/**
 * An index of the objects that are reachable. Other calls may run between the steps, so the last
 * step marks from the roots again, which opens only what is new. Use the result before yielding.
 */
export function* liveObjects(store: Store): Steps<ObjectIndex> {
  const { content, nodes, catalog } = store.state;
  const { index } = content;
  let marks = new Uint8Array(index.count);
  let done = 0;

  function* mark(): Steps<void> {
    store.storeForCollection();
    const ahead = Array.from(catalog.trees(), ({ tree }) => tree as Address);
    for (const builder of store.staging) ahead.push(...builder.held);
    const grown = new Uint8Array(index.count);
    grown.set(marks);
    marks = grown;
    for (let address = ahead.pop(); address; address = ahead.pop()) {
      // A missing or damaged node throws, since what lies below it might still be saved.
      const number = content.numberOf(address);
      if (marks[number]) continue;
      marks[number] = 1;
      for (const part of referencesOf(nodes, address, index.kind(number))) ahead.push(part);
      if (++done % STEP_OBJECTS === 0)
        yield { phase: 'Finding what is in use', done, total: index.count };
    }
  }

  yield* mark();
  finish(mark());
  const live = new ObjectIndex();
  for (let start = marks.indexOf(1); start >= 0;) {
    const gap = marks.indexOf(0, start);
    const end = gap < 0 ? marks.length : gap;
    live.addAll(index.slice(start, end));
    start = marks.indexOf(1, end);
  }
  return live;
}

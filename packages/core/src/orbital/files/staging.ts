import type { Steps } from '../../base/steps.ts';
import { piecesOf } from '../../fs/content.ts';
import type { ByteSource } from '../../fs/file-system.ts';
import { readContent, type Content } from '../content/block-tree.ts';
import { ContentBuilder, PIECE_BYTES, putContent } from '../content/content-builder.ts';
import type { Store } from '../store/store.ts';

/** Content that is in the store already. */
class Staged implements ByteSource {
  readonly store: Store;
  readonly content: Content;

  constructor(store: Store, content: Content) {
    this.store = store;
    this.content = content;
  }

  get size(): number {
    return this.content.size;
  }

  read(into: Uint8Array, at: number): number {
    const part = into.subarray(0, Math.max(0, this.size - at));
    if (part.length > 0) readContent(this.store.state.content, this.content, part, at);
    return part.length;
  }
}

/** Stores a piece at a time, in commits with no entry and no flush. A collection spares them. */
export function* stage(store: Store, source: ByteSource): Steps<ByteSource> {
  const builder = new ContentBuilder(store.state.content);
  store.staging.add(builder);
  try {
    let done = 0;
    for (const piece of piecesOf(source, PIECE_BYTES)) {
      store.transaction(() => builder.add(piece), false);
      yield { phase: 'Writing', done: (done += piece.length), total: source.size };
    }
    return new Staged(
      store,
      store.transaction(() => builder.finish(), false),
    );
  } finally {
    store.staging.delete(builder);
  }
}

export function contentFor(store: Store, source: Uint8Array | ByteSource): Content {
  if (source instanceof Staged && source.store === store) return source.content;
  return putContent(store.state.content, source);
}

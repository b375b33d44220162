import { NO_BYTES } from '../../base/bytes.ts';
import type { Address } from '../encoding/address.ts';
import {
  blockOf,
  levelOf,
  NO_CONTENT,
  partsOf,
  putList,
  spanOf,
  type Content,
} from './block-tree.ts';
import type { ContentStore } from './content-store.ts';
import { KIND } from './object-index.ts';

/**
 * The content with a new `size` and with `patch` at `patchAt`. It stores only the blocks that
 * change and the lists above them. A gap is zeros, which share one object for each level.
 */
export function editContent(
  store: ContentStore,
  before: Content,
  size: number,
  patch: Uint8Array = NO_BYTES,
  patchAt = 0,
): Content {
  if (size === 0) return NO_CONTENT;
  const levelBefore = levelOf(before.size);
  const zeros = new Map<string, Address>();

  /** `old` is what starts at the same place: of this level, or the whole of a lower tree. */
  function build(level: number, start: number, old: Content | undefined): Address {
    const length = Math.min(spanOf(level), size - start);
    const isPatched = start < patchAt + patch.length && patchAt < start + length;
    if (isPatched) return rebuild(level, start, length, old);
    if (old) {
      const isSame = old.size === length && level <= levelBefore;
      return isSame ? old.address : rebuild(level, start, length, old);
    }
    const key = `${level} ${length}`;
    const address = zeros.get(key) ?? rebuild(level, start, length, undefined);
    zeros.set(key, address);
    return address;
  }

  function rebuild(level: number, start: number, length: number, old?: Content): Address {
    if (level === 0) return rebuildBlock(start, length, old);
    const span = spanOf(level - 1);
    const olds = !old ? [] : level > levelBefore ? [old] : partsOf(store, old, level);
    const parts = Array.from({ length: Math.ceil(length / span) }, (_, at) =>
      build(level - 1, start + at * span, olds[at]),
    );
    return putList(store, parts);
  }

  function rebuildBlock(start: number, length: number, old?: Content): Address {
    const from = Math.max(0, start - patchAt);
    const part = patch.subarray(from, Math.max(from, start + length - patchAt));
    if (part.length === length) return store.put(KIND.content, part);
    const block = new Uint8Array(length);
    if (old) block.set(blockOf(store, old).subarray(0, length));
    if (part.length > 0) block.set(part, Math.max(0, patchAt - start));
    return store.put(KIND.content, block);
  }

  const top = levelOf(size);
  let old = before.size > 0 ? before : undefined;
  for (let level = levelBefore; old && level > top; level--)
    [old] = partsOf(store, old, level, 0, 1);
  return { address: build(top, 0, old), size };
}

import type { Steps } from '../../base/steps.ts';
import { checkLink, type StoredEntry, type Tip } from '../axiom/entries.ts';
import type { Extent } from '../axiom/frames.ts';
import { Damage } from '../damage.ts';
import { NO_ADDRESS } from '../encoding/address.ts';
import { Catalog, type Table } from '../store/catalog.ts';
import { applyRows, type Checkpoint } from '../store/checkpoint-format.ts';
import { hashOfRows } from '../store/checkpoints.ts';
import type { ImageState } from '../store/image-state.ts';
import { replayEntry } from '../store/load.ts';
import { entriesFrom } from './read-log.ts';

/**
 * Replays the whole log from the first checkpoint. It must link up, give each root that it states
 * and, if `state` was loaded whole, end in that state.
 */
export function* checkReplay(state: ImageState, first: Checkpoint, isWhole: boolean): Steps<void> {
  const { blocks, nodes, log } = state;
  const catalog = new Catalog();
  applyRows(catalog, first.rows);
  const replayed = { ...state, catalog };
  const damage = ({ offset, sequence }: StoredEntry, finding: string): Damage =>
    new Damage(blocks.name, offset, `log entry ${sequence} ${finding}.`);
  let last: StoredEntry | undefined;
  for (const { entry } of entriesFrom(state, log.extents[0] as Extent)) {
    const { change } = entry;
    const start: Tip = { sequence: 0, hash: NO_ADDRESS };
    if (last ?? entry.sequence === 1) checkLink(last ?? start, entry, blocks.name);
    if (!last) {
      const isStart = change.type === 'LogStart' && change.state === hashOfRows(state, first.rows);
      if (!isStart || entry.hash !== first.tip.hash)
        throw damage(entry, 'is not the one that the log started with');
    }
    if (change.type === 'Seal' || change.type === 'SnapshotCreate') {
      const tree = catalog.branches.rows.get(change.branch);
      if (tree && nodes.addressOf(tree) !== change.root) {
        throw damage(entry, 'states another root than the entries before it give');
      }
    }
    replayEntry(replayed, entry);
    last = entry;
    yield {
      phase: 'Replaying the log',
      done: entry.sequence - first.tip.sequence,
      total: state.tip.sequence - first.tip.sequence,
    };
  }
  if (!isWhole || !last) return;
  if (last.hash !== state.tip.hash)
    throw damage(last, 'does not have the hash that the checkpoint states: the log was edited');
  const isSame =
    haveSameRows(catalog.branches, state.catalog.branches, (tree) => nodes.addressOf(tree)) &&
    haveSameRows(catalog.seals, state.catalog.seals, String) &&
    haveSameRows(catalog.snapshots, state.catalog.snapshots, ({ root }) => root);
  if (!isSame) throw damage(last, 'ends a replay that gives another state than the checkpoint');
}

function haveSameRows<K, V>(
  a: Table<K, V>,
  b: Table<K, V>,
  describe: (value: V) => string,
): boolean {
  if (a.rows.size !== b.rows.size) return false;
  for (const [key, value] of a.rows) {
    const other = b.rows.get(key);
    if (other === undefined || describe(value) !== describe(other)) return false;
  }
  return true;
}

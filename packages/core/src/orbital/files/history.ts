import type { FileRevision, History, Version } from '../../fs/image.ts';
import { checkPath, normalizePath } from '../../fs/path.ts';
import { MAIN } from '../store/catalog.ts';
import type { Store } from '../store/store.ts';
import { changeAt } from '../tree/diff.ts';
import type { Entry } from '../tree/entry.ts';
import { entryAt } from '../tree/namespace.ts';
import type { Snapshot } from '../types.ts';
import type { VersionedFiles } from './versioned-files.ts';

function versionOf({ id, description, createdAt }: Snapshot): Version {
  return { id, label: description, createdAt };
}

/** The snapshots, as every format shows its versions. */
export function historyOf(image: VersionedFiles, store: Store): History {
  return {
    versions: () => image.snapshots().map(versionOf),
    at: (snapshot) => image.at({ snapshot }),
    snapshot(label) {
      const snapshot = image.createSnapshot(label);
      store.flush();
      return versionOf(snapshot);
    },
    rollback(id) {
      image.rollback(id, MAIN);
      store.flush();
    },
    diff: (from, to) =>
      image.diff(
        from === undefined ? undefined : { snapshot: from },
        to === undefined ? { branch: MAIN } : { snapshot: to },
      ),
    revisions(given) {
      const path = normalizePath(checkPath(given));
      const revisions: FileRevision[] = [];
      let old: Entry | undefined;
      for (const { id, root } of image.snapshots()) {
        const now = entryAt(store.state.nodes, root, path);
        const change = changeAt(path, old, now);
        if (change) revisions.push({ ...change, versionId: id });
        old = now;
      }
      return revisions;
    },
  };
}

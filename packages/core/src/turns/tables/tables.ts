import type { Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import type { TableName } from '../file-names.ts';
import type { Findings } from '../findings.ts';
import type { TableFiles } from '../storage/staged-file.ts';
import { BlobPack } from './blob-pack.ts';
import { Contexts } from './contexts.ts';
import { FileRoots } from './file-roots.ts';
import { IdempotencyKeys } from './idempotency-keys.ts';
import { loadHeads } from './load-heads.ts';
import type { HighestIds } from './note.ts';
import { Notes } from './notes.ts';
import { TurnLog } from './turn-log.ts';
import type { TurnTree } from './turn-tree.ts';

/** How much of each file the tables reflect already. */
export type LoadedSizes = Partial<Record<TableName, number>>;

/** All that a store holds, over one set of files. A change to a table appends to its files. */
export class Tables {
  readonly files: TableFiles;
  readonly blobs: BlobPack;
  readonly log: TurnLog;
  readonly tree: TurnTree;
  readonly roots: FileRoots;
  readonly contexts: Contexts;
  readonly notes: Notes;
  readonly keys: IdempotencyKeys;

  constructor(files: TableFiles, codecs: Codecs) {
    this.files = files;
    this.blobs = new BlobPack(files, codecs);
    this.log = new TurnLog(files, codecs);
    this.tree = this.log.tree;
    this.roots = new FileRoots(files.roots, this.tree);
    this.contexts = new Contexts(files, this.tree);
    this.notes = new Notes(files.notes, this.tree, codecs);
    this.keys = new IdempotencyKeys(files.keys, codecs);
  }

  get highestIds(): HighestIds {
    const { highest } = this.notes;
    return {
      turn: Math.max(highest.turn, this.tree.lastId, this.roots.highestTurnId),
      context: Math.max(highest.context, this.contexts.highestId),
      draft: highest.draft,
      patch: highest.patch,
    };
  }

  /** Reads the files, and stages the mends that they need. */
  *load(findings: Findings, loaded: LoadedSizes = {}): Steps<void> {
    const { files, tree, contexts } = this;
    const firstRow = tree.count + 1;
    yield* this.blobs.load(findings);
    yield* this.log.load(loaded.meta ?? 0, this.blobs, findings);
    yield* this.roots.load(loaded.roots ?? 0, findings);
    yield* loadHeads(loaded.heads ?? 0, { files, tree, contexts, findings, firstRow });
    yield* this.notes.load(loaded.notes ?? 0, findings);
    yield* this.keys.load(findings);
    // A crash of CXDB can leave a turn with no type, but never one that a context reaches.
    for (let row = firstRow; row <= tree.count; row++) {
      if (!tree.isKept(row) || this.log.meta.typeOf(row)) continue;
      findings.damage(
        files.meta.name,
        files.meta.size,
        `turn ${tree.idOf(row)} has no record here.`,
      );
      break;
    }
  }
}

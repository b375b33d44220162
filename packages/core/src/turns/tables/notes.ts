import type { Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import type { Findings } from '../findings.ts';
import type { StagedFile } from '../storage/staged-file.ts';
import { JsonLog } from './json-log.ts';
import { isNote, type DraftNote, type HighestIds, type Note, type PatchNote } from './note.ts';
import type { TurnTree } from './turn-tree.ts';

export interface OpenDraft {
  note: DraftNote;
  text: string;
}

/** Titles, patches, drafts and root families, as their log leaves them. */
export class Notes {
  readonly titles = new Map<number, string>();
  /** By turn id, oldest first. */
  readonly patches = new Map<number, PatchNote[]>();
  readonly drafts = new Map<number, OpenDraft>();
  /** By root id. A root that is absent is of the family with its own id. */
  readonly families = new Map<number, number>();
  readonly highest: HighestIds = { turn: 0, context: 0, draft: 0, patch: 0 };
  patchBytes = 0;
  readonly #log: JsonLog<Note>;
  readonly #tree: TurnTree;

  constructor(file: StagedFile, tree: TurnTree, codecs: Codecs) {
    this.#log = new JsonLog(file, 'OFSHNOTE', codecs);
    this.#tree = tree;
  }

  add(note: Note): void {
    this.#log.append(note);
    this.apply(note);
  }

  load(from: number, findings: Findings): Steps<void> {
    return this.#log.load(from, findings, (value) => {
      if (isNote(value)) this.apply(value);
      return isNote(value);
    });
  }

  apply(note: Note): void {
    switch (note.kind) {
      case 'title':
        this.titles.set(note.contextId, note.title);
        return this.#raise('context', note.contextId);
      case 'patch':
        return this.#addPatch(note);
      case 'draft':
        this.drafts.set(note.id, { note, text: '' });
        this.#tree.hold(this.#tree.rowOf(note.parentId));
        this.#raise('turn', note.parentId);
        return this.#raise('draft', note.id);
      case 'draft-text':
      case 'draft-end':
        return this.#changeDraft(note);
      case 'family':
        this.families.set(note.rootId, note.familyId);
        return this.#raise('turn', note.rootId);
      case 'ids':
        for (const kind of ['turn', 'context', 'draft', 'patch'] as const)
          this.#raise(kind, note[kind]);
    }
  }

  /** The fewest notes that give the present state of the chosen contexts and turns. */
  *current(
    hasContext: (id: number) => boolean,
    hasTurn: (id: number) => boolean,
  ): Generator<Note, void> {
    for (const [contextId, title] of this.titles) {
      if (hasContext(contextId)) yield { kind: 'title', contextId, title };
    }
    for (const [turnId, patches] of this.patches) if (hasTurn(turnId)) yield* patches;
    for (const { note, text } of this.drafts.values()) {
      if (!hasContext(note.contextId)) continue;
      yield hasTurn(note.parentId) ? note : { ...note, parentId: 0 };
      yield { kind: 'draft-text', id: note.id, text };
    }
    for (const [rootId, familyId] of this.families) {
      if (hasTurn(rootId)) yield { kind: 'family', rootId, familyId };
    }
  }

  #addPatch(note: PatchNote): void {
    const patches = this.patches.get(note.turnId) ?? [];
    patches.push(note);
    this.patches.set(note.turnId, patches);
    this.patchBytes += note.payload?.size ?? 0;
    this.#raise('turn', note.turnId);
    this.#raise('patch', note.seq);
  }

  #changeDraft(note: Extract<Note, { kind: 'draft-text' | 'draft-end' }>): void {
    const draft = this.drafts.get(note.id);
    if (!draft) return;
    if (note.kind === 'draft-text') {
      draft.text += note.text;
    } else {
      this.#tree.release(this.#tree.rowOf(draft.note.parentId));
      this.drafts.delete(note.id);
    }
  }

  #raise(kind: keyof HighestIds, id: number): void {
    this.highest[kind] = Math.max(this.highest[kind], id);
  }
}

import type { FileSystem } from '@offshoot/core/fs/file-system.ts';
import { MemoryFileSystem } from '@offshoot/core/fs/memory-file-system.ts';
import { describeTree } from '@offshoot/core/testing/file-tree.ts';
import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import type { Model, Step } from '../subject.ts';
import { changeFiles, cloneFiles } from './file-steps.ts';

const KEPT = { modes: true, owners: true, hardLinks: false };
/** The calls that `files` takes in another shape than a `FileSystem` does. */
const OTHER_SHAPES = ['write', 'mknod'];

interface ModelTurn {
  parentId: number;
  value: unknown;
  files: FileSystem;
}

interface ModelContext {
  headId: number;
  /** The heads that it has had, whose turns it keeps. */
  visited: number[];
  files: FileSystem;
  isChanged: boolean;
  drafts: { parentId: number; text: string }[];
}

export interface WorkspaceView {
  contexts: [id: number, headId: number, drafts: string[], files: string[]][];
  turns: [id: number, parentId: number, value: unknown, files: string[]][];
  keys: [string, unknown][];
  tools: string[];
}

export function linesOf(files: FileSystem): string[] {
  return describeTree(files, KEPT);
}

/** A step on a context has the call `context.…`, and the context's id as its first argument. */
export class WorkspaceModel implements Model {
  readonly #hasFiles: boolean;
  readonly #turns = new Map<number, ModelTurn>();
  readonly #contexts = new Map<number, ModelContext>();
  readonly #keys = new Map<string, unknown>();
  readonly #tools: string[] = [];
  #lastContextId = 0;

  /** Without files, keys and tool calls, it is a model of the turn store alone. */
  constructor(hasFiles: boolean) {
    this.#hasFiles = hasFiles;
  }

  step(random: SeededRandom): Step {
    const value = `text ${random.below(12)} `.repeat(1 + random.below(3) * 40);
    const turnId = random.pick([...this.#kept(), ...this.#kept(), 0]);
    if (this.#contexts.size === 0 || random.oneIn(4))
      return this.#workspaceStep(random, turnId, value);
    const [id, context] = random.pick([...this.#contexts]);
    const [call, ...args] = this.#contextStep(random, [id, context], turnId, value);
    return { call: `context.${call}`, args: [id, ...args] };
  }

  view(): string {
    const view: WorkspaceView = {
      contexts: [...this.#contexts].map(([id, { headId, drafts, files }]) => [
        id,
        headId,
        drafts.map(({ text }) => text),
        linesOf(files),
      ]),
      turns: this.#kept().map((id) => {
        const { parentId, value, files } = this.#turns.get(id) as ModelTurn;
        return [id, parentId, value, linesOf(files)];
      }),
      keys: [...this.#keys].sort(([a], [b]) => (a < b ? -1 : 1)),
      tools: this.#tools,
    };
    return JSON.stringify(view);
  }

  #workspaceStep(random: SeededRandom, turnId: number, value: string): Step {
    const turn = this.#turns.get(turnId);
    const choice = this.#contexts.size === 0 ? -1 : random.below(this.#hasFiles ? 8 : 6);
    if (choice === 0) return { call: 'compact', args: [] };
    if (choice === 6) {
      this.#keys.set(value.slice(0, 6), value);
      return { call: 'kv.set', args: [value.slice(0, 6), value] };
    }
    if (choice === 7)
      return {
        call: 'tools.record',
        args: [`tool ${this.#tools.push(`tool ${this.#tools.length + 1}`)}`, 1, 2, value, 'done'],
      };
    if (!turn) return this.#addContext(0, { call: 'createContext', args: [] });
    if (choice === 1) {
      turn.value = value;
      return { call: 'patch', args: [turnId, value] };
    }
    if (choice !== 2) return this.#addContext(turnId, { call: 'fork', args: [turnId] });
    return this.#addContext(this.#addTurn({ ...turn, value }), {
      call: 'edit',
      args: [turnId, value],
    });
  }

  #contextStep(
    random: SeededRandom,
    [id, context]: [number, ModelContext],
    turnId: number,
    value: string,
  ): [string, ...unknown[]] {
    if (this.#hasFiles && random.below(5) < 2) {
      const { call, args } = changeFiles(
        random,
        context.files,
        ({ call }) => !OTHER_SHAPES.includes(call),
      );
      context.isChanged = true;
      return [`files.${call}`, ...(call === 'writeFile' ? args.slice(0, 2) : args)];
    }
    const choice = random.below(14);
    if (choice === 0) {
      this.#contexts.delete(id);
      return ['delete'];
    }
    if (choice <= 2) {
      this.#moveHead(context, turnId);
      return ['rewind', turnId];
    }
    if (choice <= 5) return this.#draftStep(random, context, value);
    // What a named parent does to changed files has tests of its own.
    const parentId = choice === 6 && !context.isChanged ? turnId : context.headId;
    this.#append(context, parentId, value);
    return ['append', value, { parentId }];
  }

  #draftStep(random: SeededRandom, context: ModelContext, value: string): [string, ...unknown[]] {
    const [draft] = context.drafts;
    if (!draft) {
      context.drafts.push({ parentId: context.headId, text: '' });
      return ['createDraft'];
    }
    if (random.oneIn(2) || (context.isChanged && draft.parentId !== context.headId)) {
      draft.text += value;
      return ['draft.append', value];
    }
    context.drafts.shift();
    this.#append(context, draft.parentId, draft.text);
    return ['draft.seal'];
  }

  #append(context: ModelContext, parentId: number, value: unknown): void {
    const files = parentId === context.headId ? context.files : this.#filesOf(parentId);
    this.#moveHead(context, this.#addTurn({ parentId, value, files }));
  }

  #addTurn(turn: ModelTurn): number {
    return this.#turns.set(this.#turns.size + 1, turn).size;
  }

  #addContext(headId: number, step: Step): Step {
    this.#contexts.set(++this.#lastContextId, {
      headId,
      visited: [],
      files: this.#filesOf(headId),
      isChanged: false,
      drafts: [],
    });
    return step;
  }

  #moveHead(context: ModelContext, headId: number): void {
    context.visited.push(context.headId);
    Object.assign(context, { headId, files: this.#filesOf(headId), isChanged: false });
  }

  #filesOf(turnId: number): FileSystem {
    return cloneFiles(this.#turns.get(turnId)?.files ?? new MemoryFileSystem({ hardLinks: false }));
  }

  #kept(): number[] {
    const kept = new Set(
      [...this.#contexts.values()].flatMap(({ headId, visited }) => [headId, ...visited]),
    );
    for (const id of kept) kept.add(this.#turns.get(id)?.parentId ?? 0);
    kept.delete(0);
    return [...kept].sort((a, b) => a - b);
  }
}

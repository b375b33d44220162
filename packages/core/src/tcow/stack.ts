import { wholeNumber } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import { Findings } from '../base/findings.ts';
import { MOVING } from '../base/shared-job.ts';
import type { Steps } from '../base/steps.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { applyLayer } from './apply-layer.ts';
import { wholeExtents } from './extents.ts';
import { findTrailer, type FoundTrailer } from './find-trailer.ts';
import { eachInSteps } from './in-steps.ts';
import type { Inode } from './inode.ts';
import { Layer } from './layer.ts';
import { checkFileHeader } from './layout.ts';
import type { LayerPlan } from './plan-layer.ts';
import { Tree, type Slot, type Step } from './tree.ts';

const CACHED_VIEWS = 4;

/** The stored layers, and the union of them all with the writable layer on top. */
export class Stack {
  readonly tree = new Tree();
  layers: Layer[] = [];
  findings: Findings;
  /** Grows when compaction replaces the layers, whose ids then mean something else. */
  generation = 0;
  readonly #name: string;
  readonly #views = new Map<number, Tree>();

  constructor(name: string) {
    this.#name = name;
    this.findings = new Findings(name);
  }

  /** Reads the trailer and every tar header. */
  *load(device: ByteSource): Steps<FoundTrailer> {
    const oddities = checkFileHeader(device, this.#name);
    const found = yield* findTrailer(device, this.#name);
    for (const problem of [...oddities, ...found.problems]) this.findings.addProblem(problem);
    for (const record of found.trailer.layers) {
      const layer = new Layer(device, { ...record });
      yield* applyLayer(device, this.tree, layer, this.layers.length, this.findings);
      this.layers.push(layer);
    }
    return found;
  }

  layer(id: number): Layer {
    const layer = this.layers[wholeNumber("A layer's id", id)];
    if (layer) return layer;
    const last = this.layers.length - 1;
    const known = last < 0 ? 'It has none' : `Its layers are 0 to ${last}`;
    throw new OffshootError('ENOENT', `${this.#name} has no layer ${id}. ${known}.`);
  }

  /** The union of the layers up to one. */
  view(id: number): Tree {
    this.layer(id);
    let view = this.#views.get(id);
    if (view) return view;
    view = new Tree();
    for (const { delta } of this.layers.slice(0, id + 1)) {
      for (const [path, { after }] of delta) view.set(path, after);
    }
    this.#views.set(id, view);
    const [oldest] = this.#views.keys();
    if (this.#views.size > CACHED_VIEWS) this.#views.delete(oldest as number);
    return view;
  }

  /** Forgets the layers, for one that holds the whole tree. */
  *restart(layer: Layer, plan: LayerPlan): Steps<void> {
    this.layers = [];
    this.findings = new Findings(this.#name);
    this.generation++;
    this.#views.clear();
    const root = new Tree().slots.get('/');
    const delta = yield* this.push(layer, plan, (path) => (path === '/' ? root : undefined));
    for (const [path, { inode }] of this.tree.slots) {
      if (!inode.implied || path === '/') continue;
      const after = { inode: { ...inode, mtimeMs: layer.createdAt }, layerId: 0 };
      this.tree.set(path, after);
      delta.set(path, { before: undefined, after });
    }
  }

  /** Adds a layer just written, and has the tree's files read from it. */
  *push(
    layer: Layer,
    plan: LayerPlan,
    stored: (path: string) => Slot | undefined,
  ): Steps<Map<string, Step>> {
    const delta = new Map<string, Step>();
    const { members } = plan;
    yield* eachInSteps(MOVING, members, members.length, ({ path, inode, linkTo, contentAt }) => {
      const before = stored(path);
      let after: Slot | undefined;
      if (inode) {
        const extents = wholeExtents(layer, contentAt, inode.type === 'file' ? inode.size : 0);
        const moved = linkTo === undefined ? { ...inode, extents } : this.tree.get(linkTo);
        after = {
          inode: moved as Inode,
          layerId: this.layers.length,
          isLink: linkTo !== undefined,
        };
        this.tree.set(path, after);
      }
      delta.set(path, { before, after });
    });
    layer.delta = delta;
    this.layers.push(layer);
    return delta;
  }
}

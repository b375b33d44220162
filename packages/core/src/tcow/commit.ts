import { MOVING } from '../base/shared-job.ts';
import type { Steps } from '../base/steps.ts';
import type { ByteRange } from '../fs/image.ts';
import { paddedSize } from '../tar/header-block.ts';
import { STRIDE_BYTES, type ImageFile } from './image-file.ts';
import { Layer, type Delta } from './layer.ts';
import { header } from './layout.ts';
import { planChanges, planTree, type LayerPlan } from './plan-layer.ts';
import { digestOf, scanRange } from './scan-range.ts';
import { spilledInPlace, spillOffsetOf, writeAround } from './spill-layout.ts';
import type { Stack } from './stack.ts';
import type { Store } from './store.ts';
import {
  encodeTrailer,
  endOfLayers,
  PLACEHOLDER_DIGEST,
  timestamp,
  type LayerRecord,
  type Trailer,
} from './trailer.ts';
import { writeLayer } from './write-layer.ts';

/** A trailer with `plans` laid out from `offset` on top of `kept`. The last layer gets the label. */
export function trailerWith(
  old: Pick<Trailer, 'label' | 'unknown'>,
  kept: readonly LayerRecord[],
  plans: readonly LayerPlan[],
  offset: number,
  label: string,
): Trailer {
  const createdAt = timestamp();
  let end = offset;
  const added = plans.map(({ size }, index) => ({
    offset: (end += size) - size,
    size,
    digest: PLACEHOLDER_DIGEST,
    createdAt,
    label: index === plans.length - 1 ? label : '',
  }));
  const layers = [...kept, ...added];
  return { layers, lastModified: createdAt, label: label || old.label, unknown: old.unknown };
}

/** Stores the writable layer. With a label, even an empty one, there is always a new layer. */
export function* flush(store: Store, label?: string): Steps<void> {
  store.beforeCommit();
  const { file, stack, writable } = store;
  const delta = writable.delta();
  const { spillEnd } = writable.contents;
  if (delta.size === 0 && label === undefined) {
    file.vouch();
    if (spillEnd !== undefined) closeGap(file);
    writable.clear();
    return;
  }
  const plans = yield* planChanges(stack.tree, delta, (inode) => spillOffsetOf(file.device, inode));
  const kept = file.trailer.layers;
  const home = endOfLayers(kept);
  const inPlace = spillEnd === undefined ? [] : spilledInPlace(file.device, plans, home);
  const place = inPlace ? { inPlace } : { busyEnd: spillEnd };
  let layers: Layer[] | undefined;
  try {
    layers = yield* writeLayers(store, kept, plans, label ?? '', place);
  } finally {
    if (!layers && spillEnd === undefined) tryClosingGap(file);
  }
  yield* store.restack(pushAll(stack, layers, plans, delta));
  yield* moveDown(file, layers, home);
}

function* pushAll(
  stack: Stack,
  layers: readonly Layer[],
  plans: readonly LayerPlan[],
  delta: Delta,
): Steps<void> {
  const hidden = new Set<string>();
  for (const [index, layer] of layers.entries()) {
    const stored = yield* stack.push(layer, plans[index] as LayerPlan, (path) => {
      if (hidden.has(path)) return undefined;
      return delta.has(path) ? delta.get(path)?.before : stack.tree.slots.get(path);
    });
    if (index < layers.length - 1) for (const path of stored.keys()) hidden.add(path);
  }
}

/** Merges the layers of a flushed image. The result is first written beyond them, since it is read from them. */
export function* compact(store: Store): Steps<void> {
  const { file, stack } = store;
  const plan = yield* planTree(stack.tree);
  const label = file.trailer.label ?? '';
  const busyEnd = endOfLayers(file.trailer.layers);
  let layers: Layer[] | undefined;
  try {
    layers = yield* writeLayers(store, [], [plan], label, { busyEnd });
  } finally {
    if (!layers) tryClosingGap(file);
  }
  yield* store.restack(stack.restart(layers[0] as Layer, plan));
  yield* moveDown(file, layers, header.size);
}

/** Commits new layers right after the kept ones, or else beyond the bytes in use up to `busyEnd`. */
function* writeLayers(
  { file, codecs }: Store,
  kept: readonly LayerRecord[],
  plans: readonly LayerPlan[],
  label: string,
  { busyEnd, inPlace = [] }: { busyEnd?: number; inPlace?: ByteRange[] },
): Steps<Layer[]> {
  const home = endOfLayers(kept);
  let trailer = trailerWith(file.trailer, kept, plans, home, label);
  if (busyEnd !== undefined) {
    // They must not overlap their final place, nor the trailer that will follow them there.
    const end = endOfLayers(trailer.layers);
    const clear = Math.max(busyEnd, end + encodeTrailer(trailer, end).length);
    trailer = trailerWith(file.trailer, kept, plans, home + paddedSize(clear - home), label);
  }
  const records = trailer.layers.slice(kept.length);
  const end = endOfLayers(records);
  file.prepare(trailer, end);
  const write = writeAround(file, inPlace);
  for (const [index, record] of records.entries()) {
    record.digest = yield* writeLayer(write, plans[index] as LayerPlan, record.offset, codecs);
  }
  file.commit(trailer, end);
  return records.map((record) => new Layer(file.device, { ...record }));
}

/** Copies the topmost layers to `home`, which leaves the image without a gap. */
function* moveDown(file: ImageFile, layers: readonly Layer[], home: number): Steps<void> {
  const { offset } = (layers[0] as Layer).record;
  if (offset === home) return;
  const size = file.trailerAt - offset;
  yield* scanRange(file.device, { offset, size }, MOVING, (piece, at) =>
    file.write(piece, home + at),
  );
  const moved = layers.map(({ record }) => ({ ...record, offset: record.offset - offset + home }));
  const records = [...file.trailer.layers.slice(0, -layers.length), ...moved];
  const end = home + size;
  // Cutting off much at once would stall other calls, so the switch then comes before the cuts.
  const firstAt = file.trailerAt - end > STRIDE_BYTES ? file.trailerAt : end;
  file.commit({ ...file.trailer, layers: records }, firstAt, () => {
    for (const { record } of layers) record.offset += home - offset;
  });
  while (file.trailerAt > end) {
    yield { phase: MOVING, done: firstAt - file.trailerAt, total: firstAt - end };
    file.commit(file.trailer, Math.max(end, file.trailerAt - STRIDE_BYTES));
  }
}

export function* addDigests(store: Store): Steps<number[]> {
  yield* flush(store);
  const { file, stack, codecs } = store;
  const layers = file.trailer.layers.map((record) => ({ ...record }));
  const ids = [...layers.keys()].filter((id) => layers[id]?.digest === null);
  for (const record of layers) record.digest ??= yield* digestOf(file.device, record, codecs);
  if (ids.length === 0) return ids;
  file.commit({ ...file.trailer, layers, lastModified: timestamp() }, endOfLayers(layers));
  for (const id of ids) stack.layer(id).record.digest = layers[id]?.digest ?? null;
  return ids;
}

/** Puts the trailer back right after the layers. */
function closeGap(file: ImageFile): void {
  const end = endOfLayers(file.trailer.layers);
  if (file.trailerAt > end) file.commit(file.trailer, end);
}

function tryClosingGap(file: ImageFile): void {
  try {
    if (!file.hasFailed) closeGap(file);
  } catch {
    // The image is valid with its gap, and the failure that led here is the one to report.
  }
}

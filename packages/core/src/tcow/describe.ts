import { finish } from '../base/steps.ts';
import { endOf } from '../fs/byte-range.ts';
import type { Region } from '../fs/image.ts';
import { trailerWith } from './commit.ts';
import { versionOf } from './history.ts';
import type { ImageFile } from './image-file.ts';
import { countChanges } from './layer.ts';
import { footer, header, VERSION } from './layout.ts';
import { planTree, type LayerPlan } from './plan-layer.ts';
import type { Store } from './store.ts';
import { encodeTrailer, type Trailer } from './trailer.ts';
import type { TcowInfo } from './types.ts';

/** What takes a pass over every entry to find. */
export interface Totals extends Pick<TcowInfo, 'files' | 'directories' | 'contentBytes'> {
  compactedBytes: number;
}

function compactedTrailer({ trailer }: ImageFile, plan: LayerPlan): Trailer {
  return trailerWith(trailer, [], [plan], header.size, trailer.label ?? '');
}

export function totalsOf({ stack: { tree }, file }: Store): Totals {
  let [files, contentBytes] = [0, 0];
  for (const { inode } of tree.slots.values()) {
    if (inode.type !== 'directory') files++;
    if (inode.type === 'file') contentBytes += inode.size;
  }
  const plan = finish(planTree(tree));
  const end = header.size + plan.size;
  const compactedBytes = end + encodeTrailer(compactedTrailer(file, plan), end).length;
  return { files, directories: tree.slots.size - files - 1, contentBytes, compactedBytes };
}

export function infoOf(store: Store, { compactedBytes, ...totals }: Totals): TcowInfo {
  const { stack, file, writable, readOnly } = store;
  const pending = writable.delta();
  return {
    format: 'tcow',
    sizeBytes: file.device.size,
    ...totals,
    readOnly,
    problems: stack.findings.list(),
    version: VERSION,
    label: file.trailer.label ?? '',
    modifiedAt: Date.parse(file.trailer.lastModified) || 0,
    layers: stack.layers.map((layer, id) => {
      const { offset, size, digest } = layer.record;
      const kind = id === 0 ? 'Base' : 'Delta';
      return { ...versionOf(layer, id), kind, offset, size, digest, ...layer.counts };
    }),
    pending: countChanges(pending),
    unflushed: pending.size > 0,
    reclaimableBytes: Math.max(0, file.device.size - compactedBytes),
  };
}

export function regionsOf({ stack, file }: Store): Region[] {
  const footerAt = file.end - footer.size;
  const used: Region[] = [
    { kind: 'header', label: 'header', offset: 0, size: header.size },
    ...stack.layers.map(({ record: { offset, size } }, versionId): Region => {
      return { kind: 'layer', label: `layer ${versionId}`, offset, size, versionId };
    }),
    { kind: 'index', label: 'trailer', offset: file.trailerAt, size: footerAt - file.trailerAt },
    { kind: 'index', label: 'footer', offset: footerAt, size: footer.size },
    { kind: 'free', label: 'torn tail', offset: file.end, size: file.device.size - file.end },
  ];
  const regions: Region[] = [];
  let end = 0;
  for (const region of used.filter(({ size }) => size > 0).sort((a, b) => a.offset - b.offset)) {
    const gap = region.offset - end;
    if (gap > 0) regions.push({ kind: 'free', label: 'unused', offset: end, size: gap });
    regions.push(region);
    end = endOf(region);
  }
  return regions;
}

import { endOf } from '../fs/byte-range.ts';
import type { Region } from '../fs/image.ts';
import type { Catalogue } from './catalogue.ts';

/** Maps every byte once. Bytes that several entries claim go to the one that starts first. */
export function regionsOf({ metadata, extents }: Catalogue, volumeBytes: number): Region[] {
  const regions: Region[] = [];
  let offset = 0;
  const reach = (end: number, region: Omit<Region, 'offset' | 'size'>): void => {
    const size = Math.min(end, volumeBytes) - offset;
    if (size <= 0) return;
    regions.push({ ...region, offset, size });
    offset += size;
  };
  reach(metadata.entriesOffset, { kind: 'header', label: 'header' });
  reach(metadata.end, { kind: 'index', label: 'entries' });
  for (const extent of extents) {
    const { path, line } = extent;
    reach(extent.offset, { kind: 'free', label: 'gap' });
    const names = path === undefined ? { label: `unlisted ${line.name}` } : { label: 'file', path };
    reach(endOf(extent), { kind: 'content', ...names });
  }
  reach(volumeBytes, { kind: 'free', label: 'gap' });
  return regions;
}

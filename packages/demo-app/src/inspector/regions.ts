import type { ByteRange, Region } from 'offshoot';
import { imageRoute } from '../app/navigation.ts';
import { useAsync, type Loaded } from '../ui/use-async.ts';
import type { ImageSession } from './image-session.ts';

/** The index of the region that holds a byte, or of the nearest. */
export function regionIndexAt(regions: readonly Region[], offset: number): number {
  let [low, high] = [0, regions.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((regions[middle]?.offset ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function sizeOf(regions: readonly Region[]): number {
  const last = regions.at(-1);
  return last ? last.offset + last.size : 0;
}

export function useRegions(session: ImageSession): Loaded<Region[]> {
  return useAsync(() => session.regions(), [session, session.revision.value]);
}

/** Where the selection is in the image: the chosen byte's region, or the file, or the layer. */
export function useSelectedRanges(session: ImageSession): ByteRange[] {
  const { path, version, offset } = imageRoute.value;
  const versionId = session.knownVersion(version);
  const { value = [] } = useAsync(async (): Promise<ByteRange[]> => {
    const regions = await session.regions();
    if (offset !== undefined) return regions.slice(regionIndexAt(regions, offset)).slice(0, 1);
    // A path that this version lacks has no place, which is no fault.
    const places = path ? await session.image.locate(path, versionId).catch(() => []) : [];
    if (places.length > 0 || versionId === undefined) return places;
    return regions.filter((region) => region.versionId === versionId);
  }, [session, path, versionId, offset, session.revision.value]);
  return value;
}

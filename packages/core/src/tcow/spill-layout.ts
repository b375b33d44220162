import type { Device } from '../device/device.ts';
import { endOf } from '../fs/byte-range.ts';
import type { ByteRange } from '../fs/image.ts';
import type { Inode } from './inode.ts';
import type { LayerPlan } from './plan-layer.ts';
import type { Write } from './write-layer.ts';

/** Where a file's content was spilled to, which is the order that a layer should keep. */
export function spillOffsetOf(device: Device, { extents: [first] }: Inode): number {
  return first?.source === device ? first.at : Infinity;
}

/** The spilled bytes that are still wanted, if they all lie where the new layers will hold them. */
export function spilledInPlace(
  device: Device,
  plans: readonly LayerPlan[],
  home: number,
): ByteRange[] | undefined {
  const ranges: ByteRange[] = [];
  let offset = home;
  for (const plan of plans) {
    for (const { inode, linkTo, contentAt } of plan.members) {
      if (!inode || linkTo !== undefined) continue;
      for (const { source, at, start, size } of inode.extents) {
        if (source !== device) continue;
        if (at !== offset + contentAt + start) return undefined;
        ranges.push({ offset: at, size });
      }
    }
    offset += plan.size;
  }
  return ranges;
}

/** For writes in rising order. Leaves out those that one of the sorted `ranges` holds already. */
export function writeAround(device: Pick<Device, 'write'>, ranges: readonly ByteRange[]): Write {
  let index = 0;
  return (bytes, at) => {
    let range = ranges[index];
    while (range && endOf(range) <= at) range = ranges[++index];
    if (!range || range.offset > at || endOf(range) < at + bytes.length) device.write(bytes, at);
  };
}

import { expect, test } from 'vitest';
import { SeededRandom } from '../../testing/seeded-random.ts';
import { BlockAllocator, type BlockRange } from './allocator.ts';

test('it finds the lowest run that fits, as a plain search does, and never wraps around', () => {
  const [allocator, random] = [new BlockAllocator(), new SeededRandom(1)];
  const taken: BlockRange[] = [];
  let map = '';
  const paint = ({ start, count }: BlockRange, mark: string) => {
    map = map.padEnd(start, '.').slice(0, start) + mark.repeat(count) + map.slice(start + count);
    map = map.replace(/\.+$/, '');
  };
  for (let step = 0; step < 2000; step++) {
    if (taken.length > 0 && random.below(9) < 4) {
      const [range] = taken.splice(random.below(taken.length), 1);
      allocator.free(range!);
      paint(range!, '.');
    } else {
      const count = random.pick([1, 1, 2, 4, 33, 70]);
      const range = { start: allocator.find(count), count };
      expect(range.start).toBe((map + '.'.repeat(count)).indexOf('.'.repeat(count)));
      allocator.mark(range);
      taken.push(range);
      paint(range, '#');
    }
    expect([allocator.end, allocator.usedBlocks]).toEqual([
      map.length,
      map.replaceAll('.', '').length,
    ]);
  }
  const holes = [...map.matchAll(/\.+/g)].map((match) => ({
    start: match.index,
    count: match[0].length,
  }));
  expect(allocator.holes()).toEqual(holes);
});

import { quoted } from '../base/quoted.ts';
import { endOf } from '../fs/byte-range.ts';
import type { ByteRange } from '../fs/image.ts';
import type { Findings } from '../base/findings.ts';
import type { EntryLine, VolumeMetadata } from './read-metadata.ts';

/** One file's bytes, which several names may share. */
export interface Extent extends ByteRange {
  ino: number;
  /** The line that names it first. */
  line: EntryLine;
  /** Its first visible name, and how many it has. */
  path?: string;
  nlink: number;
  /** Why writing to it would change something else, if it would. */
  hazard?: string;
}

/** Gives lines their extents. Lines with the same offset and size are hard links. */
export class Extents {
  readonly all: Extent[] = [];
  readonly #byOffset = new Map<number, Extent>();
  /** Those whose offset is taken by one of another size, which only a faulty volume has. */
  readonly #byRange = new Map<string, Extent>();
  readonly #findings: Findings;

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  of(line: EntryLine): Extent {
    const { offset, size } = line;
    // The format's own generator puts every empty file at offset 0, and does not mean links by it.
    if (offset === 0 && size === 0) return this.#add(line);
    const first = this.#byOffset.get(offset);
    if (first?.size === size) return first;
    const range = first ? `${offset}+${size}` : '';
    const known = this.#byRange.get(range);
    if (known) return known;
    const extent = this.#add(line);
    if (first) this.#byRange.set(range, extent);
    else this.#byOffset.set(offset, extent);
    if (first && (size === 0 || first.size === 0)) {
      const finding = `${quoted(line.name)} and ${quoted(first.line.name)} are different files with one offset.`;
      this.#findings.add('warning', line.lineOffset, finding);
    }
    return extent;
  }

  #add(line: EntryLine): Extent {
    // Directories take the odd numbers.
    const ino = 2 * (this.all.length + 1);
    const extent = { offset: line.offset, size: line.size, ino, line, nlink: 0 };
    this.all.push(extent);
    return extent;
  }
}

/** Reports and marks extents that overlap or leave the volume. Returns those with bytes, by offset. */
export function checkExtents(
  extents: readonly Extent[],
  { entriesEnd }: VolumeMetadata,
  volumeBytes: number,
  findings: Findings,
): Extent[] {
  const sorted = extents.filter(({ size }) => size > 0).sort((a, b) => a.offset - b.offset);
  const flag = (extent: Extent, severity: 'error' | 'warning', hazard: string): void => {
    extent.hazard ??= hazard;
    findings.add(severity, extent.line.lineOffset, `${describe(extent)} ${hazard}.`);
  };
  let furthest: Extent | undefined;
  for (const extent of sorted) {
    if (endOf(extent) > volumeBytes) flag(extent, 'error', pastTheEnd(volumeBytes));
    if (extent.offset < entriesEnd) flag(extent, 'error', 'overlaps the metadata');
    if (extent.offset === entriesEnd) flag(extent, 'warning', 'holds the line that ends the list');
    if (extent.offset >= volumeBytes) continue;
    if (furthest && extent.offset < endOf(furthest)) {
      flag(extent, 'error', `overlaps ${describe(furthest)}`);
      furthest.hazard ??= `overlaps ${describe(extent)}`;
    }
    if (!furthest || endOf(extent) > endOf(furthest)) furthest = extent;
  }
  return sorted;
}

export function pastTheEnd(volumeBytes: number): string {
  return `runs past the end of the volume, which has ${volumeBytes} bytes`;
}

function describe({ line, offset, size }: Extent): string {
  return `${quoted(line.name)} (${size} bytes at ${offset})`;
}

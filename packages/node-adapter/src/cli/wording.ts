const SIZE_UNITS = ['KiB', 'MiB', 'GiB', 'TiB'];

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), SIZE_UNITS.length);
  const unit = SIZE_UNITS[power - 1];
  return unit ? `${(bytes / 1024 ** power).toFixed(1)} ${unit}` : `${bytes} B`;
}

/** Lines in which the second column is aligned. */
export function columns(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `${first.padEnd(width)}  ${second}`);
}

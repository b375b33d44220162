const SIZE_UNITS = ['KiB', 'MiB', 'GiB', 'TiB'];

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), SIZE_UNITS.length);
  const unit = SIZE_UNITS[power - 1];
  return unit ? `${(bytes / 1024 ** power).toFixed(1)} ${unit}` : `${bytes} B`;
}

export function sizeChange(report: { bytesBefore: number; bytesAfter: number }): string {
  return `${formatSize(report.bytesBefore)} before, ${formatSize(report.bytesAfter)} after`;
}

/** Lines in which the second column is aligned. */
export function columns(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `${first.padEnd(width)}  ${second}`);
}

/** Lines in which every column is aligned: numbers to the right, and text to the left. */
export function table(rows: readonly (readonly (string | number)[])[]): string[] {
  const widths: number[] = [];
  const isNumeric: boolean[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, String(cell).length);
      isNumeric[column] ||= typeof cell === 'number';
    }
  }
  const align = (cell: string | number, column: number, row: readonly unknown[]): string => {
    if (isNumeric[column]) return String(cell).padStart(widths[column] ?? 0);
    return column === row.length - 1 ? String(cell) : String(cell).padEnd(widths[column] ?? 0);
  };
  return rows.map((row) => (row.at(-1) === '' ? row.slice(0, -1) : row).map(align).join('  '));
}

/** RFC 3339 in whole seconds, or nothing for a time that no `Date` holds. */
export function formatTime(ms: number): string | null {
  const date = new Date(ms);
  return Number.isNaN(date.getTime()) ? null : date.toISOString().replace(/\.\d+Z$/, 'Z');
}

/** A result's fields for people: `contentBytes` becomes "Content" and a size, and so on. */
export function fieldLines(fields: object): string[] {
  const shown = Object.entries(fields).filter(([, value]) => value != null && value !== '');
  return columns(
    shown.map(([key, value]: [string, unknown]) => {
      const words = key
        .replace(/(?:Bytes|At)$/, '')
        .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
      return [
        words.replace(/^(?:uuid$|[ug]id$|wal$|.)/, (start) => start.toUpperCase()),
        fieldText(key, value),
      ];
    }),
  );
}

function fieldText(key: string, value: unknown): string {
  if (typeof value === 'number' && key.endsWith('Bytes')) return formatSize(value);
  if (typeof value === 'number' && key.endsWith('At')) return formatTime(value) ?? '-';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.join(', ');
  return typeof value === 'string' ? value : JSON.stringify(value);
}

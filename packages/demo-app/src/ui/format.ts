const numbers = new Intl.NumberFormat('en');
const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];

export const formatNumber = (value: number): string => numbers.format(value);

/** `count(2, 'turn')` is "2 turns". */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(amount)} ${amount === 1 ? noun : plural}`;
}

export function formatBytes(bytes: number): string {
  let unit = 0;
  let amount = bytes;
  for (; amount >= 999.5 && unit < BYTE_UNITS.length - 1; unit++) amount /= 1000;
  return `${amount.toFixed(unit > 0 && amount < 99.95 ? 1 : 0)} ${BYTE_UNITS[unit] ?? ''}`;
}

/** The time alone for today, and the date alone for any other day. */
export function formatWhen(ms: number): string {
  const date = new Date(ms);
  if (ms === 0 || Number.isNaN(date.getTime())) return '';
  return date.toDateString() === new Date().toDateString()
    ? date.toLocaleTimeString([], { timeStyle: 'short' })
    : date.toLocaleDateString([], { dateStyle: 'medium' });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Offset, hex and ASCII columns, 16 bytes a line. */
export function hexDump(bytes: Uint8Array): string {
  const lines = [];
  for (let at = 0; at < bytes.length; at += 16) {
    const row = [...bytes.subarray(at, at + 16)];
    const hex = row.map((byte) => byte.toString(16).padStart(2, '0')).join(' ');
    const ascii = String.fromCharCode(...row.map((byte) => (byte > 31 && byte < 127 ? byte : 46)));
    lines.push(`${at.toString(16).padStart(8, '0')}  ${hex.padEnd(47)}  ${ascii}`);
  }
  return lines.join('\n');
}

/** The date and the time, to the second. Empty for 0, which formats without times give. */
export function formatTime(ms: number): string {
  const date = new Date(ms);
  if (ms === 0 || Number.isNaN(date.getTime())) return '';
  return date.toLocaleString([], { dateStyle: 'medium', timeStyle: 'medium' });
}

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  const minutes = ms / 60_000;
  if (minutes < 2) return `${(ms / 1000).toFixed(1)} s`;
  if (minutes < 120) return `${Math.round(minutes)} min`;
  const hours = minutes / 60;
  return hours < 48 ? `${Math.round(hours)} h` : count(Math.round(hours / 24), 'day');
}

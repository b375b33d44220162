import type { Stats } from 'offshoot';
import { count, formatBytes, formatTime } from '../ui/format.ts';

const octal = (mode: number): string => (mode & 0o7777).toString(8).padStart(4, '0');

/** One line about an entry, without the fields that say nothing. */
export function entryFacts(stat: Stats): string {
  return [
    stat.type === 'file' ? formatBytes(stat.size) : stat.type.replace('-', ' '),
    `mode ${octal(stat.mode)}`,
    (stat.uid > 0 || stat.gid > 0) && `owner ${stat.uid}:${stat.gid}`,
    stat.type !== 'directory' && stat.nlink > 1 && count(stat.nlink, 'hard link'),
    stat.rdev > 0 && `device ${stat.rdev}`,
    formatTime(stat.mtimeMs),
  ]
    .filter(Boolean)
    .join(' · ');
}

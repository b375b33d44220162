import { hasCode } from '../../base/errors.ts';
import type { Region } from '../../fs/image.ts';
import type { Sql } from '../sql.ts';

const KINDS: Partial<Record<string, Region['kind']>> = {
  sqlite_schema: 'header',
  fs_data: 'content',
  fs_symlink: 'content',
  kv_store: 'content',
  tool_calls: 'log',
};

/** The runs of pages that each table and index has, up to `sizeBytes`. Later ones are in the log. */
export function mapPages(sql: Sql, pageSize: number, sizeBytes: number): Region[] {
  const owners = new Map<number, string>();
  try {
    const pages = sql.run('SELECT pageno, name FROM dbstat') as [number, string][];
    for (const [page, name] of pages) owners.set(page, name);
  } catch (error) {
    if (!hasCode(error, 'ECORRUPT')) throw error;
    return [{ kind: 'content', label: 'damaged pages', offset: 0, size: sizeBytes }];
  }
  const regions: Region[] = [];
  for (let offset = 0; offset < sizeBytes; offset += pageSize) {
    const owner = owners.get(offset / pageSize + 1);
    const label = owner ?? 'free pages';
    const size = Math.min(pageSize, sizeBytes - offset);
    const last = regions.at(-1);
    if (last?.label === label) last.size += size;
    else regions.push({ kind: owner ? (KINDS[owner] ?? 'index') : 'free', label, offset, size });
  }
  return regions;
}

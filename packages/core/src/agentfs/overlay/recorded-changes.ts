import { compareNames, parentOf } from '../../fs/path.ts';
import { walk } from '../../fs/walk.ts';
import type { AgentFsDriver } from '../driver.ts';
import type { OverlayChange } from '../types.ts';
import { Marks } from './marks.ts';

export const byPath = (a: OverlayChange, b: OverlayChange): number => compareNames(a.path, b.path);

/** The whiteouts that take effect: not under another, and not at a path that the delta has. */
export function outermostWhiteouts(delta: AgentFsDriver, marks: Marks): string[] {
  const all = new Set(marks.whiteouts());
  const isUnderAnother = (path: string): boolean => {
    for (let above = parentOf(path); above !== '/'; above = parentOf(above)) {
      if (all.has(above) && !delta.lookup(above)) return true;
    }
    return false;
  };
  return [...all].filter((path) => !delta.lookup(path) && !isUnderAnother(path));
}

/** What a delta does to a base that is not at hand. */
export function recordedChanges(delta: AgentFsDriver): OverlayChange[] {
  const marks = new Marks(delta.db);
  if (!marks.isOverlay()) return [];
  const covered = marks.covered();
  const changes = outermostWhiteouts(delta, marks).map((path): OverlayChange => ({
    path,
    kind: 'deleted',
  }));
  for (const { path, stat } of walk(delta)) {
    const { type, size, ino } = stat;
    // Origins alone mistake a renamed file for a changed one, and a remade one for a new one.
    const isInBase = covered ? covered.has(path) : marks.originOf(ino) !== undefined;
    if (isInBase && type === 'directory') continue;
    changes.push({ path, kind: isInBase ? 'changed' : 'added', type, size });
  }
  return changes.sort(byPath);
}

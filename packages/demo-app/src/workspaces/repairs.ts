import type { Problem } from 'offshoot';
import type { Session } from './session.ts';

/** By workspace. An import mends its copy, so opening that finds nothing left to report. */
export const importRepairs = new Map<string, Problem[]>();

/** What was mended when this page imported or opened the workspace. */
export function repairsOf({ name, info }: Session): Problem[] {
  return [...(importRepairs.get(name) ?? []), ...info.value.repairs];
}

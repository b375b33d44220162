import { casesOf, type ConformanceCase } from '../../testing/conformance-case.ts';
import { fileChecks } from './file-checks.ts';
import { Subject, type WorkspaceOpener } from './subject.ts';
import { turnChecks } from './turn-checks.ts';
import { upkeepChecks } from './upkeep-checks.ts';

/**
 * What a `Workspace` does wherever its data lives, as cases for any test runner. `create` is called
 * once for each case, and gives the way to open a new workspace.
 */
export function workspaceConformance(
  create: () => WorkspaceOpener | Promise<WorkspaceOpener>,
): ConformanceCase[] {
  return casesOf({ ...turnChecks, ...fileChecks, ...upkeepChecks }, async () => {
    const open = await create();
    return new Subject(await open(), open);
  });
}

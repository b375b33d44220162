import { openWorkspace } from 'offshoot/opfs';
import { workspaceConformance } from '../../packages/core/src/workspace/conformance/index.ts';

/** Runs the suite that every platform passes. A guest reaches the owner's worker as another tab does. */
export async function runWorkspaceSuite(role: 'owner' | 'guest') {
  const results = { passed: 0, failures: [] as string[] };
  let name = '';
  for (const { name: title, run } of workspaceConformance(() => () => openWorkspace(name))) {
    name = crypto.randomUUID();
    const owner = role === 'guest' ? await openWorkspace(name) : undefined;
    await run().then(
      () => results.passed++,
      (error) => results.failures.push(`${title}: ${error.message}`),
    );
    await owner?.close();
  }
  return results;
}

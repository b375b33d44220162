import { expect, test } from '@playwright/test';
import { at, ENTRY_POINTS, OUTCOME, run } from './projects.ts';

for (const project of ['tarball', 'git']) {
  const evaluate = (code: string) =>
    run(at(project), 'node', '--input-type=module', '--eval', code);

  test(`${project}: the example runs in Node, and the command reads what it wrote`, async () => {
    expect(JSON.parse(await run(at(project), 'node', 'in-node.js'))).toEqual(OUTCOME);
    const rows = await run(
      at(project),
      at(project, 'node_modules/.bin/offshoot'),
      'kv',
      'my-agent',
      '--json',
    );
    expect(JSON.parse(rows)).toMatchObject([{ key: 'theme', value: 'dark' }]);
  });

  test(`${project}: a server can import every entry point, and gains no global`, async () => {
    const printed = await evaluate(`
      const before = new Set(Object.getOwnPropertyNames(globalThis));
      for (const entry of ${JSON.stringify(ENTRY_POINTS)}) {
        if (Object.keys(await import(entry)).length === 0) console.log(entry, 'is empty');
      }
      console.log(Object.getOwnPropertyNames(globalThis).filter((name) => !before.has(name)));`);
    expect(printed).toBe('[]\n');
  });

  test(`${project}: the other platforms' entry points refuse clearly in Node`, async () => {
    const printed = await evaluate(`
      import { OffshootError } from 'offshoot';
      import { WorkspaceObject } from 'offshoot/edge';
      import { openWorkspace } from 'offshoot/opfs';
      for (const call of [() => openWorkspace('agent'), async () => new WorkspaceObject()]) {
        await call().catch((error) => console.log(String(error instanceof OffshootError), error.code));
      }`);
    expect(printed).toBe('true ENOTSUP\ntrue ENOTSUP\n');
  });
}

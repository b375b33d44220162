import { openOrbital } from 'offshoot/orbital';
import { deviceConformance } from 'offshoot/testing';
import { SparseDevice, type Disk } from './sparse-device.ts';

async function checkDevice(): Promise<void> {
  for (const { name, run } of deviceConformance(() => new SparseDevice())) {
    await run().then(
      () => postMessage(`ok: ${name}`),
      (error: unknown) => postMessage(`FAILED: ${name}: ${String(error)}`),
    );
  }
}

/** Only opening is asynchronous. */
async function branchFiles(): Promise<void> {
  const disk: Disk = { size: 0, pages: new Map() };
  const image = await openOrbital(new SparseDevice(disk));
  image.writeFile('/plan.md', 'Pin the dependency');
  image.createBranch('retry', image.seal()).writeFile('/plan.md', 'Rewrite the import');
  image.close();

  const reopened = await openOrbital(new SparseDevice(disk));
  for (const name of reopened.branches()) {
    const plan = new TextDecoder().decode(reopened.branch(name).readFile('/plan.md'));
    postMessage(`${name}: ${plan}`);
  }
  reopened.close();
}

checkDevice().then(branchFiles).catch(reportError);

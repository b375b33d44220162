import { expect, test } from '../harness/fixtures.ts';

for (const subject of ['OPFS volume', 'Blob device', 'memory volume'] as const) {
  test(`the ${subject} passes the conformance suite in a worker`, async ({ worker }) => {
    const { passed, failures } = await worker.evaluate(async (subject) => {
      const suites = {
        'OPFS volume': () =>
          offshoot.volumeConformance(() => {
            const name = crypto.randomUUID();
            return (options) => offshoot.openVolume(name, options);
          }),
        'Blob device': () =>
          offshoot.readOnlyDeviceConformance((content) =>
            offshoot.openBlob(new Blob([content.slice()])),
          ),
        'memory volume': () =>
          offshoot.volumeConformance(() => {
            const volume = new offshoot.MemoryVolume();
            return ({ readOnly }) => (readOnly ? volume.asReadOnly() : volume);
          }),
      };
      const results = { passed: 0, failures: [] as string[] };
      for (const { name, run } of suites[subject]()) {
        await run().then(
          () => results.passed++,
          (error) => results.failures.push(`${name}: ${error}`),
        );
      }
      return results;
    }, subject);
    expect(failures).toEqual([]);
    expect(passed).toBeGreaterThan(0);
  });
}

test('a page is told that volumes and Blob devices need a worker', async ({ page }) => {
  const codes = await page.evaluate(async () => [
    await codeOf(offshoot.openVolume('a')),
    await codeOf(Promise.resolve().then(() => offshoot.openBlob(new Blob()))),
  ]);
  expect(codes).toEqual(['ENOTSUP', 'ENOTSUP']);
});

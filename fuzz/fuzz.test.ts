import { expect, test } from 'vitest';
import { verifyImage } from '@offshoot/core/inspect/formats.ts';
import { runCampaign, type Finding } from './campaign.ts';
import { reseal } from './mutate-files.ts';
import { SmallDevice } from './small-disk.ts';
import { sealedSamples } from './targets/images.ts';
import { TARGETS } from './targets/index.ts';

async function findingsOf(plan) {
  const findings: Finding[] = [];
  const lanes = await runCampaign({ seed: 1, seconds: 0, ...plan }, (finding) =>
    findings.push(finding),
  );
  expect(lanes.map(({ inputs }) => inputs)).toEqual(plan.names.map(() => plan.inputs));
  return findings;
}

test('every parser answers changed input with a result or a typed error', async () => {
  expect(await findingsOf({ names: Object.keys(TARGETS), inputs: 15 })).toEqual([]);
});

test('the fuzzer finds each kind of failure, with its seed, and goes on', async () => {
  const findings = await findingsOf({
    module: new URL('./test-support/faulty-targets.ts', import.meta.url).href,
    names: ['refuses', 'throws', 'asserts', 'spins', 'grows', 'pollutes'],
    seed: 7,
    inputs: 1,
    caps: { cpuMs: 1500, memoryBytes: 250 * 2 ** 20 },
  });
  const expected = {
    throws: 'untyped',
    asserts: 'a bug',
    spins: 'cap on time',
    grows: 'cap on memory',
    pollutes: 'polluted',
  };
  expect(findings).toEqual(
    Object.entries(expected).map(([name, text]) => ({
      name,
      seed: 7,
      failure: expect.stringContaining(text),
    })),
  );
});

test.each(['tar', 'tcow', 'orbital'] as const)(
  'a changed name in %s passes every checksum once it is resealed',
  async (format) => {
    const [sample] = await sealedSamples(format);
    const image = Buffer.from(
      Buffer.from(sample.files.image).toString('latin1').replaceAll('fifo', 'fife'),
      'latin1',
    );
    const files = { image: new Uint8Array(image) };
    const problems = async () =>
      (await verifyImage(new SmallDevice(files.image))).problems.filter(({ message }) =>
        /checksum|digest|BLAKE3|damaged/.test(message),
      );
    expect(await problems()).not.toEqual([]);
    reseal(sample, files);
    expect(await problems()).toEqual([]);
  },
);

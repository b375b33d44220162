import { readRange } from '@offshoot/core/device/device.ts';
import { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import { OffshootError } from 'offshoot';
import { CrashingVolume } from 'offshoot/testing';
import { create, Runner, type Plan } from '../plan.ts';
import type { Subject } from '../subject.ts';

const CHANGES_PER_FILE = 24;

/**
 * Changes one byte at a time in each file of a closed store. Under a checksum that is reported or
 * harmless. Anywhere, the only error is ours. Returns how many bytes it tried.
 */
export async function changeBytes(subject: Subject, plan: Plan, seed: number): Promise<number> {
  const [whole, random] = [new CrashingVolume({ seed }), new SeededRandom(seed)];
  await create(subject, whole);
  const writer = new Runner(subject, plan, () => whole);
  while (!writer.isFinished) await writer.next();
  let count = 0;
  for (const name of await whole.list()) {
    for (let left = CHANGES_PER_FILE; left > 0; left--) {
      const volume = whole.reboot();
      const at = await changeByte(volume, name, random);
      if (at === undefined) break;
      const reader = new Runner(subject, plan, () => volume, writer.done);
      await judge(reader, plan, subject.hasChecksums(name)).catch((cause: unknown) => {
        throw new Error(`With byte ${at} of ${name} changed`, { cause });
      });
      count++;
    }
  }
  return count;
}

/** Prefers bytes that are not zero, since much of an image is padding. */
async function changeByte(
  volume: CrashingVolume,
  name: string,
  random: SeededRandom,
): Promise<number | undefined> {
  if (!(await volume.list()).includes(name)) return undefined;
  const device = await volume.open(name);
  const bytes = readRange(device, 0, device.size);
  if (bytes.length === 0) return undefined;
  let at = random.below(bytes.length);
  for (let tries = 0; tries < 8 && bytes[at] === 0; tries++) at = random.below(bytes.length);
  device.write(Uint8Array.of((bytes[at] as number) ^ (1 + random.below(255))), at);
  device.close();
  return at;
}

async function judge(reader: Runner, plan: Plan, hasChecksums: boolean): Promise<void> {
  try {
    const session = await reader.open();
    const { problems } = await session.verify();
    const view = await session.view();
    if (hasChecksums && problems.length === 0 && view !== plan.views.at(-1))
      throw reader.mismatch(view);
  } catch (error) {
    if (!(error instanceof OffshootError) || error.code === 'EINTERNAL') throw error;
  } finally {
    await reader.close().catch((error: unknown) => {
      if (!(error instanceof OffshootError)) throw error;
    });
  }
}

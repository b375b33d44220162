import { hasCode } from '@offshoot/core/base/errors.ts';
import type { Device } from 'offshoot';
import { deleteWorkspace, openVolume } from 'offshoot/opfs';
import { create, makePlan, REOPEN, Runner } from '../../plan.ts';
import { subjectNamed } from '../../subjects/index.ts';

const STEPS = 80;
const MOST_BALLAST_BYTES = 64 * 2 ** 20;

/** Takes all the room that the browser will give. */
function fill(ballast: Device): void {
  for (let size = 2 ** 20; size >= 1;) {
    if (ballast.size > MOST_BALLAST_BYTES) throw new Error('The quota has not been lowered.');
    try {
      ballast.truncate(ballast.size + size);
    } catch (error) {
      if (!hasCode(error, 'ENOSPC')) throw error;
      size /= 2;
    }
  }
}

/** Tries each step with no room left, and again with room if it fails. Returns how many failed. */
export async function runOutOfQuota(name: string, seed: number): Promise<number> {
  const [subject, place] = [subjectNamed(name), `quota-${name}`];
  const plan = await makePlan(subject, seed, STEPS);
  const room = await openVolume('ballast');
  const runner = new Runner(subject, plan, () => openVolume(place));
  await create(subject, await openVolume(place));
  let refusals = 0;
  while (!runner.isFinished) {
    const session = await runner.open();
    const ballast = await room.open('ballast', { create: true });
    if (plan.steps[runner.done]?.call !== REOPEN) fill(ballast);
    const error: unknown = await runner.next().catch((failure: unknown) => failure);
    const view = error === undefined ? undefined : await session.view();
    ballast.truncate(0);
    ballast.close();
    // The browser gives the room back in the background, and answers this after it has.
    await navigator.storage.estimate();
    if (view === undefined) continue;
    if (!hasCode(error, 'ENOSPC')) throw new Error(`${name} met a full quota`, { cause: error });
    if (view !== plan.views[runner.done]) throw runner.mismatch(view);
    refusals++;
    await runner.next();
  }
  await runner.recover(0);
  await runner.close();
  await room.close();
  await deleteWorkspace(place);
  return refusals;
}

import { MemoryVolume } from 'offshoot';
import { create, REOPEN, Runner, type Plan } from './plan.ts';
import type { Subject } from './subject.ts';

/** A plan of chosen calls. It takes its views from a run without faults.  */
export async function planOf(subject: Subject, calls: [string, ...unknown[]][]): Promise<Plan> {
  const steps = calls.map(([call, ...args]) => ({
    call,
    args,
    isVolatile: subject.name === 'tcow' && !['flush', REOPEN].includes(call),
  }));
  const volume = new MemoryVolume();
  await create(subject, volume);
  const plan: Plan = { steps, views: [] };
  const runner = new Runner(subject, plan, () => volume);
  for (;;) {
    plan.views.push(await (await runner.open()).view());
    if (runner.isFinished) break;
    await runner.next();
  }
  await runner.close();
  return plan;
}

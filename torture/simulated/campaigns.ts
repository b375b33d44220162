import { makePlan, type Plan } from '../plan.ts';
import type { Subject } from '../subject.ts';
import { changeBytes } from './changed-bytes.ts';
import { crashEverywhere } from './crashes.ts';
import { failEverywhere, fillEverywhere } from './faults.ts';
import { restartEverywhere } from './restarts.ts';

export interface Campaign {
  name: string;
  /** Those that start afresh for each fault get shorter plans. */
  steps: number;
  /** Its part of a run's time. */
  share: number;
  run: (subject: Subject, plan: Plan, seed: number) => Promise<number>;
}

export const CAMPAIGNS: readonly Campaign[] = [
  { name: 'crashes', steps: 40, share: 12, run: crashEverywhere },
  { name: 'errors', steps: 16, share: 4, run: failEverywhere },
  { name: 'restarts', steps: 16, share: 4, run: restartEverywhere },
  { name: 'quota', steps: 20, share: 1, run: fillEverywhere },
  { name: 'bytes', steps: 40, share: 1, run: changeBytes },
];

export async function runCampaign(
  campaign: Campaign,
  subject: Subject,
  seed: number,
  steps = campaign.steps,
): Promise<number> {
  return campaign.run(subject, await makePlan(subject, seed, steps), seed);
}

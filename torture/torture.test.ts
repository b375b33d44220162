import { describe, expect, test } from 'vitest';
import { planOf } from './plan-of.ts';
import { makePlan, REOPEN } from './plan.ts';
import { CAMPAIGNS, runCampaign } from './simulated/campaigns.ts';
import { crashEverywhere } from './simulated/crashes.ts';
import { subjectNamed, SUBJECTS } from './subjects/index.ts';

describe.each(SUBJECTS)('$name', (subject) => {
  test.each(CAMPAIGNS)('loses nothing to $name', async (campaign) => {
    const count = await runCampaign(
      campaign,
      subject,
      1,
      { crashes: 20, errors: 8, restarts: 3 }[campaign.name],
    );
    // TrivialFS never grows, so it cannot run out of room.
    expect(count > 0).toBe(subject.name !== 'trivialfs' || campaign.name !== 'quota');
  });
});

test.each(CAMPAIGNS.filter(({ name }) => !['bytes', 'restarts'].includes(name)))(
  'an AgentFS compaction loses nothing to $name',
  async ({ run }) => {
    const subject = subjectNamed('agentfs');
    const calls = [
      ['kv.set', 'a', 'a'.repeat(9000)],
      ['kv.set', 'a', 1],
      ['compact'],
      ['kv.set', 'b', 2],
      [REOPEN],
    ];
    expect(await run(subject, await planOf(subject, calls), 1)).toBeGreaterThan(0);
  },
);

test.each([
  ['turns', 'offshoot/journal'],
  ['turns', 'blobs/blobs.pack'],
  ['tcow', 'image'],
  ['trivialfs', 'image'],
  ['agentfs', 'image-wal'],
  ['agentfs', 'image'],
  ['orbital', 'image'],
  ['workspace', 'offshoot/files.orb'],
])('the harness finds the loss when %s does not flush %s', async (name, device) => {
  const subject = subjectNamed(name);
  const skip = (perform, kind, on) => (kind === 'flush' && on === device ? undefined : perform());
  await expect(crashEverywhere(subject, await makePlan(subject, 1, 40), 1, skip)).rejects.toThrow();
});

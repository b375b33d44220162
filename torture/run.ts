// The long campaigns. What they check is in docs/durability.md.
import { inspect, parseArgs } from 'node:util';
import { CAMPAIGNS, runCampaign } from './simulated/campaigns.ts';
import { subjectNamed, SUBJECTS } from './subjects/index.ts';

const USAGE = `Usage: npm run torture -- [OPTION]...

  --seed N        the first seed; each round takes the next (default: from the clock)
  --seconds N     how long to simulate faults; each campaign has one round at least (default: 60)
  --kills N       how many real processes, and how many real workers, to kill (default: 0)
  --subject NAME  only ${SUBJECTS.map(({ name }) => name).join(', ')}
  --campaign NAME only ${CAMPAIGNS.map(({ name }) => name).join(', ')}, or none`;

function numberOf(name: string, text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new Error(`--${name} takes a whole number, not ${JSON.stringify(text)}.`);
}

function readOptions(): {
  seed: number;
  seconds: number;
  kills: number;
  subjects: typeof SUBJECTS;
  campaigns: typeof CAMPAIGNS;
} {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({
    options: { seed: text, seconds: text, kills: text, subject: text, campaign: text },
  });
  const {
    seed = String(Date.now() % 1e9),
    seconds = '60',
    kills = '0',
    subject,
    campaign,
  } = values;
  const campaigns = CAMPAIGNS.filter(({ name }) => name === (campaign ?? name));
  if (campaigns.length === 0 && campaign !== 'none')
    throw new Error(`There is no campaign ${JSON.stringify(campaign)}.`);
  return {
    seed: numberOf('seed', seed),
    seconds: numberOf('seconds', seconds),
    kills: numberOf('kills', kills),
    subjects: subject === undefined ? SUBJECTS : [subjectNamed(subject)],
    campaigns,
  };
}

function fail(error: unknown, options: string): void {
  console.error(`FAILED. To repeat it: npm run torture -- ${options}\n${inspect(error)}\n`);
  process.exitCode = 1;
}

async function simulate({
  seed,
  seconds,
  subjects,
  campaigns,
}: ReturnType<typeof readOptions>): Promise<void> {
  const lanes = subjects.flatMap((subject) =>
    campaigns.map((campaign) => ({ subject, campaign, rounds: 0, count: 0, spentMs: 0 })),
  );
  const end = Date.now() + seconds * 1000;
  for (;;) {
    const [lane] = lanes.toSorted(
      (a, b) => a.spentMs / a.campaign.share - b.spentMs / b.campaign.share,
    );
    if (!lane || lane.spentMs === Infinity || (lane.rounds > 0 && Date.now() >= end)) break;
    const [start, roundSeed] = [performance.now(), seed + lane.rounds++];
    try {
      lane.count += await runCampaign(lane.campaign, lane.subject, roundSeed);
      lane.spentMs += performance.now() - start;
    } catch (error) {
      fail(
        error,
        `--seed ${roundSeed} --seconds 0 --subject ${lane.subject.name} --campaign ${lane.campaign.name}`,
      );
      lane.spentMs = Infinity;
    }
  }
  const table: Record<string, Record<string, number>> = {};
  const all: Record<string, number> = {};
  for (const { subject, campaign, count } of lanes) {
    (table[subject.name] ??= {})[campaign.name] = count;
    all[campaign.name] = (all[campaign.name] ?? 0) + count;
  }
  if (lanes.length > 0) console.table({ ...table, all });
}

async function kill({ seed, kills, subjects }: ReturnType<typeof readOptions>): Promise<void> {
  const { killProcesses } = await import('./kills/processes.ts');
  const { killWorkers } = await import('./kills/workers.ts');
  for (const run of [killProcesses, killWorkers]) {
    await run(subjects, seed, kills).then(console.log, (error: unknown) =>
      fail(error, `--seed ${seed} --kills ${kills} --campaign none`),
    );
  }
}

let options: ReturnType<typeof readOptions>;
try {
  options = readOptions();
} catch (error) {
  console.error(process.argv.includes('--help') ? USAGE : `${String(error)}\n${USAGE}`);
  process.exit(process.argv.includes('--help') ? 0 : 2);
}
console.log(`Seed ${options.seed}.`);
await simulate(options);
if (options.kills > 0) await kill(options);

// Feeds every parser with changed copies of valid input. What it checks is in docs/durability.md.
import { parseArgs } from 'node:util';
import { runCampaign, type Finding, type Plan } from './campaign.ts';
import { TARGETS } from './targets/index.ts';

const NAMES = Object.keys(TARGETS);
const USAGE = `Usage: npm run fuzz -- [OPTION]...

  --seed N       the first seed; each input takes the next (default: from the clock)
  --seconds N    shared among the targets; each gets one input at least (default: 60)
  --target NAME  only this one; may be repeated: ${NAMES.join(', ')}`;

function numberOf(name: string, text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new Error(`--${name} takes a whole number, not ${JSON.stringify(text)}.`);
}

function readPlan(): Plan {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({
    options: { seed: text, seconds: text, target: { ...text, multiple: true } },
  });
  const { seed = String(Date.now() % 9e8), seconds = '60', target = NAMES } = values;
  const unknown = target.find((name) => !NAMES.includes(name));
  if (unknown !== undefined) throw new Error(`There is no target ${JSON.stringify(unknown)}.`);
  return {
    names: [...new Set(target)],
    seed: numberOf('seed', seed),
    seconds: numberOf('seconds', seconds),
    inputs: 1,
  };
}

const seen = new Set<string>();

/** Failures that are thrown from the same line are shown once. */
function report({ name, seed, failure }: Finding): void {
  process.exitCode = 1;
  const kind = name + (/^ +at .*packages.*/m.exec(failure)?.[0] ?? failure.split('\n', 1).join());
  if (seen.has(kind)) return;
  seen.add(kind);
  console.error(
    `FAILED. To repeat it: npm run fuzz -- --seed ${seed} --seconds 0 --target ${name}\n${failure}\n`,
  );
}

let plan: Plan;
try {
  plan = readPlan();
} catch (error) {
  console.error(process.argv.includes('--help') ? USAGE : `${String(error)}\n${USAGE}`);
  process.exit(process.argv.includes('--help') ? 0 : 2);
}
console.log(`Seed ${plan.seed}.`);
const lanes = await runCampaign(plan, report);
console.table(
  Object.fromEntries(lanes.map(({ name, inputs, taken }) => [name, { inputs, taken }])),
);

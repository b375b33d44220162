import { hasCode } from '../base/errors.ts';
import type { Problem } from '../base/problem.ts';
import { pacer, type Pace, type TaskOptions } from '../base/steps.ts';
import type { Database } from './database.ts';
import { AgentFsDriver } from './driver.ts';
import { Marks } from './overlay/marks.ts';
import { rulesFor, type Rule } from './rules.ts';
import type { SqlRow } from './sql.ts';

const MAX_FINDINGS_PER_RULE = 100;

export function problemIn(file: string, severity: Problem['severity'], finding: string): Problem {
  return { severity, file, message: `${file}: ${finding}` };
}

/** The damage that stops a check is one more finding. */
function asFinding(file: string, error: unknown): Problem[] {
  if (!hasCode(error, 'ECORRUPT')) throw error;
  return [{ severity: 'error', file, message: error.message }];
}

export function findings(file: string, check: () => Problem[]): Problem[] {
  try {
    return check();
  } catch (error) {
    return asFinding(file, error);
  }
}

/** A statement, and what its rows say. */
interface Check {
  query: string;
  problemsOf: (texts: string[]) => Problem[];
}

const textsOf = (rows: SqlRow[]): string[] => rows.map(([text]) => text as string);

function ruleCheck(file: string, { severity, query }: Rule): Check {
  return {
    query: `${query} LIMIT ${MAX_FINDINGS_PER_RULE + 1}`,
    problemsOf: (texts) =>
      texts.map((finding, index) => {
        const isLast = index === MAX_FINDINGS_PER_RULE;
        return problemIn(file, severity, isLast ? `${finding} Any more are not listed.` : finding);
      }),
  };
}

function integrityCheck(file: string): Check {
  return {
    query: `PRAGMA integrity_check(${MAX_FINDINGS_PER_RULE})`,
    problemsOf: (texts) =>
      texts
        .flatMap((text) => text.split('\n'))
        .filter((line) => line !== 'ok' && !line.startsWith('***'))
        .map((line) => problemIn(file, 'error', `SQLite's integrity check says: ${line}.`)),
  };
}

export function breaches(db: Database, rule: Rule): Problem[] {
  const { query, problemsOf } = ruleCheck(db.name, rule);
  return findings(db.name, () => problemsOf(textsOf(db.run(query))));
}

function deviations(db: Database): Problem[] {
  const { schema } = db;
  const [driver, marks] = [new AgentFsDriver(db), new Marks(db)];
  const lacking = (['fs_symlink', 'kv_store', 'tool_calls'] as const).filter((t) => !schema.has(t));
  return [
    ...lacking.map((table) => `it has no table ${table}.`),
    ...(schema.version === '0.0' || schema.statesChunkSize
      ? []
      : [`it states no chunk_size, so ${schema.chunkSize} is assumed.`]),
    ...marks
      .whiteouts()
      .filter((path) => driver.lookup(path))
      .slice(0, MAX_FINDINGS_PER_RULE)
      .map((path) => `${JSON.stringify(path)} has both an entry and a whiteout. The entry wins.`),
  ].map((finding) => problemIn(db.name, 'warning', finding));
}

/** SQLite's integrity check, then every consistency rule of the specification. */
export async function verifyDatabase(
  db: Database,
  task: TaskOptions | undefined,
  run: (query: string, pace: Pace) => Promise<SqlRow[]> | SqlRow[] = (query) => db.run(query),
): Promise<Problem[]> {
  const { name, schema } = db;
  const checks = [integrityCheck(name), ...rulesFor(schema).map((rule) => ruleCheck(name, rule))];
  const [step, problems] = [pacer(task), [] as Problem[]];
  for (const [done, { query, problemsOf }] of checks.entries()) {
    const pace: Pace = () => step({ phase: 'Checking the database', done, total: checks.length });
    await pace();
    try {
      problems.push(...problemsOf(textsOf(await run(query, pace))));
    } catch (error) {
      problems.push(...asFinding(name, error));
    }
  }
  problems.push(...findings(name, () => deviations(db)));
  // Each query that meets a damaged page says the same.
  return [...new Map(problems.map((problem) => [problem.message, problem])).values()];
}

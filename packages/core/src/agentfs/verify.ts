import { hasCode } from '../base/errors.ts';
import type { Problem } from '../base/problem.ts';
import type { Steps } from '../base/steps.ts';
import type { Database } from './database.ts';
import { AgentFsDriver } from './driver.ts';
import { Marks } from './overlay/marks.ts';
import { rulesFor, type Rule } from './rules.ts';
import type { Sql } from './sql.ts';

const MAX_FINDINGS_PER_RULE = 100;

export function problemIn(file: string, severity: Problem['severity'], finding: string): Problem {
  return { severity, file, message: `${file}: ${finding}` };
}

/** Runs a check, and turns the damage that stops it into one more finding. */
export function findings(file: string, check: () => Problem[]): Problem[] {
  try {
    return check();
  } catch (error) {
    if (!hasCode(error, 'ECORRUPT')) throw error;
    return [{ severity: 'error', file, message: error.message }];
  }
}

export function breaches(db: Database, { severity, query }: Rule): Problem[] {
  return findings(db.name, () =>
    db.run<[string]>(`${query} LIMIT ${MAX_FINDINGS_PER_RULE + 1}`).map(([finding], index) => {
      const isLast = index === MAX_FINDINGS_PER_RULE;
      return problemIn(db.name, severity, isLast ? `${finding} Any more are not listed.` : finding);
    }),
  );
}

function integrity(sql: Sql, file: string): Problem[] {
  return (sql.run(`PRAGMA integrity_check(${MAX_FINDINGS_PER_RULE})`) as [string][])
    .flatMap(([text]) => text.split('\n'))
    .filter((line) => line !== 'ok' && !line.startsWith('***'))
    .map((line) => problemIn(file, 'error', `SQLite's integrity check says: ${line}.`));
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
export function* verifyDatabase(db: Database): Steps<Problem[]> {
  const checks = [
    () => integrity(db.sql, db.name),
    ...rulesFor(db.schema).map((rule) => () => breaches(db, rule)),
    () => deviations(db),
  ];
  // Each query that meets a damaged page says the same.
  const problems = new Map<string, Problem>();
  for (const [done, check] of checks.entries()) {
    yield { phase: 'Checking the database', done, total: checks.length };
    for (const problem of findings(db.name, check)) problems.set(problem.message, problem);
  }
  return [...problems.values()];
}

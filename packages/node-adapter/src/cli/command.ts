import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Terminal } from './terminal.ts';

export interface Option {
  help: string;
  short?: string;
  /** What the help calls the option's value. An option without one is a switch. */
  value?: string;
  /** It may be given more than once, and its values then come as an array. */
  repeats?: boolean;
}

/** The options that were given, by their long names. */
export type Given = Record<string, string | boolean | (string | boolean)[] | undefined>;

/** One row of the table of commands. Parsing, usage errors and help all come from this. */
export interface Command<Operands extends string[] = string[]> {
  name: string;
  /** As the help shows them: `PATH`, `[SOURCE]` if it is optional, `FILE...` for one or more. */
  operands: readonly string[];
  summary: string;
  details: string;
  options: Record<string, Option>;
  /** Failure is an `OffshootError`, whose code decides the exit code. */
  run(operands: Operands, given: Given, terminal: Terminal): Promise<void>;
}

export const JSON_OPTION: Option = { help: 'Print the result as JSON' };

export const DRY_RUN_OPTION: Option = { help: 'Say what would be done, and change nothing' };

function isWholeNumber(text: string): boolean {
  return /^\d+$/.test(text) && Number.isSafeInteger(Number(text));
}

export function parseId(text: string, what: 'context' | 'turn'): number {
  if (isWholeNumber(text)) return Number(text);
  throw new OffshootError(
    'EINVAL',
    `${JSON.stringify(text)} is not a ${what} id. Give a whole number, as \`offshoot log\` lists them.`,
  );
}

/** The value of an option that takes one. */
export function textOption(given: Given, name: string): string | undefined {
  const value = given[name];
  return typeof value === 'string' ? value : undefined;
}

export function parseNumber(text: string, what: string): number {
  if (isWholeNumber(text)) return Number(text);
  throw new OffshootError('EINVAL', `${what} must be a whole number, not ${JSON.stringify(text)}.`);
}

export function numberOption(given: Given, name: string): number | undefined {
  const text = textOption(given, name);
  return text === undefined ? undefined : parseNumber(text, `--${name}`);
}

/** Refuses options that contradict each other. */
export function atMostOneOf(given: Given, ...names: string[]): void {
  const [first, second] = names.filter((name) => given[name] !== undefined);
  if (first === undefined || second === undefined) return;
  throw new OffshootError('EINVAL', `Give --${first} or --${second}, not both.`);
}

/** Refuses options that would otherwise be ignored. `reason` completes "--name …". */
export function noneOf(given: Given, names: readonly string[], reason: string): void {
  const name = names.find((candidate) => given[candidate] !== undefined);
  if (name !== undefined) throw new OffshootError('EINVAL', `--${name} ${reason}.`);
}

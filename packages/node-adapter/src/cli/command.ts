import { OffshootError } from '@offshoot/core/base/errors.ts';
import type { Terminal } from './terminal.ts';

export interface Option {
  help: string;
  short?: string;
  /** What the help calls the option's value. An option without one is a switch. */
  value?: string;
}

/** The options that were given, by their long names. */
export type Given = Record<string, string | boolean | undefined>;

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

export function parseId(text: string, what: 'context' | 'turn'): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new OffshootError(
    'EINVAL',
    `${JSON.stringify(text)} is not a ${what} id. Give a whole number, as \`offshoot log\` lists them.`,
  );
}

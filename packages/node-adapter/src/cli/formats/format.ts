import type { Problem, VerifyReport } from '@offshoot/core/base/problem.ts';
import type { Given } from '../command.ts';
import type { Terminal } from '../terminal.ts';

/** A result in both of its forms. */
export interface Outcome<T = object> {
  json: T;
  lines: string[];
}

/** What the commands that work on every format need from each. */
export interface Format {
  /** Decides by content. A damaged file must still match, so that it can be verified. */
  matches(path: string): Promise<boolean>;
  info(path: string, terminal: Terminal): Promise<Outcome<{ format: string }>>;
  verify(path: string, terminal: Terminal): Promise<VerifyReport>;
  /** Never overwrites `out`, and leaves nothing there if it fails. */
  recover(path: string, out: string, terminal: Terminal): Promise<Outcome<{ problems: Problem[] }>>;
  compact(path: string, given: Given, terminal: Terminal): Promise<Outcome>;
}

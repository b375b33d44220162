import type { Problem, VerifyReport } from '@offshoot/core/base/problem.ts';
import type { Given } from '../command.ts';

/** A result in both of its forms. */
export interface Outcome<T = object> {
  json: T;
  lines: string[];
}

/** A store or an image, as the commands that work on both see it. */
export interface Format {
  info(): Promise<Outcome<{ format: string }>>;
  verify(given: Given): Promise<VerifyReport>;
  /** Never overwrites `out`, and leaves nothing there if it fails. */
  recover(out: string): Promise<Outcome<{ problems: Problem[] }>>;
  compact(given: Given): Promise<Outcome>;
}

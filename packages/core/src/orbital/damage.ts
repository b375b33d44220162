import { OffshootError } from '../base/errors.ts';
import { problemAt, type Problem } from '../base/problem.ts';

/** Stored bytes that fail their checks. Verifying reports the problem, and all else throws it. */
export class Damage extends OffshootError {
  readonly problem: Problem;

  constructor(name: string, offset: number | undefined, finding: string) {
    const problem: Problem =
      offset === undefined
        ? { severity: 'error', file: name, message: `${name}: ${finding}` }
        : problemAt('error', name, offset, finding);
    super(
      'ECORRUPT',
      `${problem.message} \`offshoot recover\` copies what is whole to a new image.`,
    );
    this.problem = problem;
  }
}

/** The result of `work`, or else the damage that it met. */
export function orDamage<T>(work: () => T): T | Damage {
  try {
    return work();
  } catch (error) {
    if (error instanceof Damage) return error;
    throw error;
  }
}

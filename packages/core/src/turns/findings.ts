import { OffshootError } from '../base/errors.ts';
import { problemAt, type Problem } from '../base/problem.ts';

export const DAMAGE_ADVICE =
  'Nothing was changed; `recoverWorkspace` or `offshoot recover` copies all that is whole to a new store.';

export function damageAt(file: string, offset: number, finding: string): OffshootError {
  const { message } = problemAt('error', file, offset, finding);
  return new OffshootError('ECORRUPT', `${message} ${DAMAGE_ADVICE}`);
}

/** Collects what loading a store finds. Opening stops at damage; salvaging notes it and goes on. */
export class Findings {
  readonly problems: Problem[] = [];
  readonly isSalvaging: boolean;

  constructor(purpose: 'open' | 'salvage') {
    this.isSalvaging = purpose === 'salvage';
  }

  hasDamage(file: string): boolean {
    return this.problems.some((problem) => problem.file === file && problem.severity === 'error');
  }

  /** Something that loses no acknowledged data. */
  warn(file: string, offset: number, finding: string): void {
    this.problems.push(problemAt('warning', file, offset, finding));
  }

  /** Damage that other files make up for. */
  mended(file: string, offset: number, finding: string): void {
    this.problems.push(problemAt('error', file, offset, finding));
  }

  damage(file: string, offset: number, finding: string): void {
    if (!this.isSalvaging) throw damageAt(file, offset, finding);
    this.mended(file, offset, finding);
  }
}

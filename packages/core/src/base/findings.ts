import { problemAt, type Problem } from './problem.ts';

/** For each severity, so that warnings never crowd out an error. */
const MAX_LISTED = 1000;

/** The problems of one image. One with a million bad entries still gets a short report. */
export class Findings {
  readonly #name: string;
  readonly #listed: Problem[] = [];
  readonly #counts = { error: 0, warning: 0 };

  constructor(name: string) {
    this.#name = name;
  }

  get errors(): number {
    return this.#counts.error;
  }

  add(severity: Problem['severity'], offset: number, finding: string): void {
    this.addProblem(problemAt(severity, this.#name, offset, finding));
  }

  /** An error that has no one place in the image. */
  error(finding: string): void {
    this.addProblem({ severity: 'error', file: this.#name, message: `${this.#name}: ${finding}` });
  }

  addProblem(problem: Problem): void {
    if (++this.#counts[problem.severity] <= MAX_LISTED) this.#listed.push(problem);
  }

  /** By offset. The result is the caller's own. */
  list(): Problem[] {
    const problems = this.#listed.map((problem) => ({ ...problem }));
    problems.sort((a, b) => (a.offset ?? 0) - (b.offset ?? 0));
    for (const severity of ['error', 'warning'] as const) {
      const more = this.#counts[severity] - MAX_LISTED;
      const message = `${this.#name}: ${more} more of these ${severity}s are not listed.`;
      if (more > 0) problems.push({ severity, file: this.#name, message });
    }
    return problems;
  }
}

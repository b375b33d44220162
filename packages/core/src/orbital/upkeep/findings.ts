import type { Problem } from '../../base/problem.ts';

const MAX_LISTED = 1000;

/** Problems, each once, and bounded in number however bad the image is. */
export class Findings {
  errors = 0;
  readonly #name: string;
  readonly #problems = new Map<string, Problem>();
  #unlisted = 0;

  constructor(name: string) {
    this.#name = name;
  }

  add(problem: Problem): void {
    if (problem.severity === 'error') this.errors++;
    if (this.#problems.size < MAX_LISTED) this.#problems.set(problem.message, problem);
    else this.#unlisted++;
  }

  /** Adds an error that has no place in the image. */
  error(finding: string): void {
    this.add({ severity: 'error', file: this.#name, message: `${this.#name}: ${finding}` });
  }

  list(): Problem[] {
    const problems = [...this.#problems.values()];
    if (this.#unlisted === 0) return problems;
    const message = `${this.#name}: ${this.#unlisted} more problems are not listed.`;
    return [
      ...problems,
      { severity: this.errors > 0 ? 'error' : 'warning', file: this.#name, message },
    ];
  }
}

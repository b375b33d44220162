/** One finding about a stored file. */
export interface Problem {
  /** An error is damage. A warning is harmless or mended, such as a torn tail. */
  severity: 'error' | 'warning';
  file: string;
  /** Where in the file, if the finding has a place. */
  offset?: number;
  /** A whole sentence, which names the file and the offset too. */
  message: string;
}

/** The result of checking everything that is stored. */
export interface VerifyReport {
  /** True unless a problem is an error. */
  ok: boolean;
  problems: Problem[];
}

export function problemAt(
  severity: Problem['severity'],
  file: string,
  offset: number,
  finding: string,
): Problem {
  return { severity, file, offset, message: `${file}, byte ${offset}: ${finding}` };
}

export function reportOf(problems: Problem[]): VerifyReport {
  return { ok: problems.every((problem) => problem.severity !== 'error'), problems };
}

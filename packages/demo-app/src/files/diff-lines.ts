import { structuredPatch } from 'diff';

/** One row of a unified diff. `@` starts a hunk, and `\` notes a missing line end. */
export interface DiffLine {
  sign: string;
  text: string;
  before?: number;
  after?: number;
}

const CONTEXT_LINES = 3;
const TIMEOUT_MS = 1000;

/** `undefined` if the texts are too far apart to match up in good time. */
export function diffLines(before: string, after: string): DiffLine[] | undefined {
  const hunks =
    before === '' || after === ''
      ? [{ oldStart: 1, newStart: 1, lines: [...signed('-', before), ...signed('+', after)] }]
      : structuredPatch('', '', before, after, '', '', {
          context: CONTEXT_LINES,
          timeout: TIMEOUT_MS,
        })?.hunks;
  return hunks?.flatMap(({ oldStart, newStart, lines }) => {
    let [oldLine, newLine] = [oldStart, newStart];
    const rows = lines.map((line): DiffLine => {
      const sign = line.charAt(0);
      return {
        sign,
        text: line.slice(1),
        before: ' -'.includes(sign) ? oldLine++ : undefined,
        after: ' +'.includes(sign) ? newLine++ : undefined,
      };
    });
    return oldStart > 1 ? [{ sign: '@', text: `From line ${newStart}` }, ...rows] : rows;
  });
}

/** A whole file that comes or goes needs no matching, which is slow when nothing matches. */
function signed(sign: string, text: string): string[] {
  return text === ''
    ? []
    : text
        .replace(/\n$/, '')
        .split('\n')
        .map((line) => sign + line);
}

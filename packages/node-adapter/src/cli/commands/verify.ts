import { OffshootError } from '@offshoot/core/base/errors.ts';
import { JSON_OPTION, type Command } from '../command.ts';
import { withFormat } from '../formats/detect-format.ts';
import { counted } from '../wording.ts';

export const verifyCommand: Command<[path: string]> = {
  name: 'verify',
  operands: ['PATH'],
  summary: 'Check all that is stored',
  details:
    'Names the file and offset of each problem, and exits with 4 if there is damage. A torn tail ' +
    'is only a warning.',
  options: {
    'fix-missing': { help: 'First give a digest to each TCOW layer that has none' },
    json: JSON_OPTION,
  },
  async run([path], given, terminal) {
    const report = await withFormat(path, terminal, (format) => format.verify(given));
    for (const { severity, message } of report.problems) terminal.report(severity, message);
    const errors = report.problems.filter(({ severity }) => severity === 'error').length;
    const warnings = report.problems.length - errors;
    const verdict = `${path} is intact${warnings > 0 ? `, with ${counted(warnings, 'warning')}` : ''}.`;
    await terminal.printResult(given.json, report, report.ok ? [verdict] : []);
    if (report.ok) return;
    throw new OffshootError(
      'ECORRUPT',
      `${path} is damaged (${counted(errors, 'error')}). \`offshoot recover\` copies what is whole to a new path.`,
    );
  },
};

import { JSON_OPTION, type Command } from '../command.ts';
import { withFormat } from '../formats/detect-format.ts';

export const infoCommand: Command<[path: string]> = {
  name: 'info',
  operands: ['PATH'],
  summary: 'Summarise a store or an image',
  details: 'Shows the format, which is told by content, with counts and sizes. Changes nothing.',
  options: { json: JSON_OPTION },
  async run([path], given, terminal) {
    const { json, lines } = await withFormat(path, terminal, (format) => format.info());
    await terminal.printResult(given.json, json, lines);
  },
};

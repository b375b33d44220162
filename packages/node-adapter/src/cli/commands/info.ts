import { JSON_OPTION, type Command } from '../command.ts';
import { detectFormat } from '../formats/detect-format.ts';

export const infoCommand: Command<[path: string]> = {
  name: 'info',
  operands: ['PATH'],
  summary: 'Summarise a store',
  details: 'Shows counts, and what deduplication and compression save. Changes nothing.',
  options: { json: JSON_OPTION },
  async run([path], given, terminal) {
    const format = await detectFormat(path);
    const { json, lines } = await format.info(path, terminal);
    await terminal.printResult(given.json, json, lines);
  },
};

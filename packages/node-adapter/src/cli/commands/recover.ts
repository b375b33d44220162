import { JSON_OPTION, type Command } from '../command.ts';
import { withFormat } from '../formats/detect-format.ts';

export const recoverCommand: Command<[path: string, out: string]> = {
  name: 'recover',
  operands: ['PATH', 'OUT'],
  summary: 'Copy what is whole to a new store or image',
  details:
    'Warns of everything that could not be saved. PATH is left as it is, and OUT must be a new ' +
    'path or, for a store, an empty folder.',
  options: { json: JSON_OPTION },
  async run([path, out], given, terminal) {
    const { json, lines } = await withFormat(path, terminal, (format) => format.recover(out));
    terminal.warnOf(json.problems);
    await terminal.printResult(given.json, json, lines);
  },
};

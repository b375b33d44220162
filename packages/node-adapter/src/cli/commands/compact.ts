import { JSON_OPTION, type Command } from '../command.ts';
import { detectFormat } from '../formats/detect-format.ts';

export const compactCommand: Command<[path: string]> = {
  name: 'compact',
  operands: ['PATH'],
  summary: 'Erase what no context keeps',
  details: 'Works in place and keeps every id. It is safe to interrupt at any point.',
  options: {
    'drop-left-branches': { help: "Also erase branches that no context's head is on" },
    json: JSON_OPTION,
  },
  async run([path], given, terminal) {
    const format = await detectFormat(path);
    const { json, lines } = await format.compact(path, given, terminal);
    await terminal.printResult(given.json, json, lines);
  },
};

import { DRY_RUN_OPTION, JSON_OPTION, type Command } from '../command.ts';
import { withFormat } from '../formats/detect-format.ts';

export const compactCommand: Command<[path: string]> = {
  name: 'compact',
  operands: ['PATH'],
  summary: 'Erase what is no longer used',
  details:
    'Works in place, and is safe to interrupt at any point. A TCOW image loses its earlier ' +
    'layers, so it goes to NAME.compacted.tcow unless --in-place is given.',
  options: {
    output: { value: 'FILE', short: 'o', help: 'Write the compacted image to this new file' },
    'in-place': { help: 'Compact a TCOW image itself' },
    'dry-run': DRY_RUN_OPTION,
    'drop-left-branches': { help: "Also erase branches that no context's head is on" },
    json: JSON_OPTION,
  },
  async run([path], given, terminal) {
    const { json, lines } = await withFormat(path, terminal, (format) => format.compact(given));
    await terminal.printResult(given.json, json, lines);
  },
};

import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { serveSite } from '../../server/serve-site.ts';
import { numberOption, type Command } from '../command.ts';

/** Always the same, because a browser keeps workspaces by origin. */
const DEFAULT_PORT = 9010;

export const uiCommand: Command<[]> = {
  name: 'ui',
  operands: [],
  summary: 'Serve the demo and inspector to this machine',
  details:
    'Serves the built demo on 127.0.0.1, until Ctrl-C. The browser keeps workspaces by address, ' +
    'so another port starts with none.',
  options: {
    port: { value: 'N', help: `The port: ${DEFAULT_PORT} by default, and 0 for any free one` },
  },
  async run(_, given, terminal) {
    // The build puts the demo beside the program.
    const folder = fileURLToPath(new URL('demo/', import.meta.url));
    const site = await serveSite(folder, numberOption(given, 'port') ?? DEFAULT_PORT);
    try {
      await terminal.print([`Open ${site.url}`]);
      const { signal } = terminal.task;
      if (!signal.aborted) await once(signal, 'abort');
    } finally {
      await site.close();
    }
  },
};

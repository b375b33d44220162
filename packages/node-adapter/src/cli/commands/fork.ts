import { JSON_OPTION, parseId, textOption, type Command } from '../command.ts';
import { contextJson } from '../context-row.ts';
import { withWorkspace } from '../open-store.ts';

export const forkCommand: Command<[store: string, turn: string]> = {
  name: 'fork',
  operands: ['STORE', 'TURN'],
  summary: 'Start a new context at a turn',
  details: "Nothing is copied. Prints the new context's id.",
  options: { title: { value: 'TEXT', help: "The new context's title" }, json: JSON_OPTION },
  async run([store, turn], given, terminal) {
    const turnId = parseId(turn, 'turn');
    const title = textOption(given, 'title');
    const context = await withWorkspace(store, 'write', terminal, async (workspace) =>
      (await workspace.fork(turnId, { title })).info(),
    );
    await terminal.printResult(given.json, contextJson(context), [String(context.id)]);
  },
};

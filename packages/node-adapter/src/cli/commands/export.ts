import { parseId, type Command } from '../command.ts';
import { withWorkspace } from '../open-store.ts';

export const exportCommand: Command<[store: string, context: string]> = {
  name: 'export',
  operands: ['STORE', 'CONTEXT'],
  summary: "Print a context's messages as a JSON array",
  details: 'Oldest first, with patches applied and tombstoned turns left out. Changes nothing.',
  options: { json: { help: 'Changes nothing: the output is always JSON' } },
  async run([store, contextId], _given, terminal) {
    const id = parseId(contextId, 'context');
    await withWorkspace(store, 'read', terminal, async (workspace) => {
      const context = await workspace.context(id);
      await terminal.printJsonText(textOf(context.export({ signal: terminal.task.signal })));
    });
  },
};

async function* textOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
}

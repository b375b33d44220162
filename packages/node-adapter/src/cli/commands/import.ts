import { runSteps } from '@offshoot/core/base/steps.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { openTurnStore } from '@offshoot/core/turns/index.ts';
import type { ContextInfo } from '@offshoot/core/turns/types.ts';
import { importConversations } from '@offshoot/core/workspace/import-conversations.ts';
import { JSON_OPTION, type Command } from '../command.ts';
import { contextJson, contextLine } from '../context-row.ts';
import { withInputs, type Input } from '../input-files.ts';
import { withStoreVolume } from '../open-store.ts';
import { isVacant, withNewVolume } from '../store-folder.ts';
import type { Terminal } from '../terminal.ts';
import { counted } from '../wording.ts';

export const importCommand: Command<[store: string, ...files: string[]]> = {
  name: 'import',
  operands: ['STORE', 'FILE...'],
  summary: 'Add conversation files to a store',
  details:
    'Reads arrays of chat messages, objects that hold one, JSON Lines, and ChatGPT exports, loose ' +
    'or zipped; "-" is standard input. Each branch becomes a context. STORE is created if it is a ' +
    'new path or an empty folder. If any file is refused, nothing is imported.',
  options: { json: JSON_OPTION },
  async run([store, ...files], given, terminal) {
    const contexts = await withInputs(files, terminal.task.signal, async (inputs) => {
      const fill = (volume: Volume): Promise<ContextInfo[]> => importInto(volume, inputs, terminal);
      return (await isVacant(store))
        ? withNewVolume(store, fill)
        : withStoreVolume(store, 'write', terminal, fill);
    });
    await terminal.printResult(given.json, { contexts: contexts.map(contextJson) }, [
      ...contexts.map(contextLine),
      `Imported ${counted(contexts.length, 'context')} into ${store}.`,
    ]);
  },
};

async function importInto(
  volume: Volume,
  inputs: Input[],
  terminal: Terminal,
): Promise<ContextInfo[]> {
  const store = await openTurnStore(volume, {});
  try {
    terminal.warnOf(store.info().repairs);
    return await runSteps(importConversations(store, inputs), terminal.task);
  } finally {
    store.close();
  }
}

import type { ContextInfo, TurnInfo } from '@offshoot/core/turns/types.ts';
import type { Workspace } from '@offshoot/core/workspace/api.ts';
import { JSON_OPTION, parseId, type Command } from '../command.ts';
import { contextJson, contextLine } from '../context-row.ts';
import { withWorkspace } from '../open-store.ts';

const SHORT_HASH_LENGTH = 12;

export const logCommand: Command<[store: string]> = {
  name: 'log',
  operands: ['STORE'],
  summary: 'List the contexts and their turns',
  details: 'Contexts come by id, and turns oldest first. Reads no payloads, and changes nothing.',
  options: { context: { value: 'ID', help: 'List this context only' }, json: JSON_OPTION },
  async run([store], given, terminal) {
    const only = typeof given.context === 'string' ? parseId(given.context, 'context') : undefined;
    await withWorkspace(store, 'read', terminal, async (workspace) => {
      const contexts =
        only === undefined
          ? await workspace.contexts()
          : [await (await workspace.context(only)).info()];
      if (given.json) await terminal.printJsonText(asJson(workspace, contexts));
      else await terminal.print(asLines(workspace, contexts));
    });
  },
};

async function turnsOf(workspace: Workspace, id: number): Promise<AsyncIterable<TurnInfo>> {
  return (await workspace.context(id)).replay({ values: false, tombstones: true });
}

async function* asJson(workspace: Workspace, contexts: ContextInfo[]): AsyncGenerator<string> {
  yield '{"contexts":[';
  for (const [index, context] of contexts.entries()) {
    const opening = JSON.stringify({ ...contextJson(context), turns: [] }).slice(0, -']}'.length);
    yield `${index > 0 ? ',' : ''}\n  ${opening}`;
    let separator = '';
    for await (const turn of await turnsOf(workspace, context.id)) {
      const {
        id,
        parentId: parent,
        depth,
        type,
        size,
        hash,
        filesRoot,
        patchSeq,
        tombstone,
      } = turn;
      const row = { id, parent, depth, type, size, hash, filesRoot, patchSeq, tombstone };
      yield `${separator}\n    ${JSON.stringify(row)}`;
      separator = ',';
    }
    yield '\n  ]}';
  }
  yield '\n]}\n';
}

async function* asLines(workspace: Workspace, contexts: ContextInfo[]): AsyncGenerator<string> {
  if (contexts.length === 0) yield 'The store has no contexts.';
  for (const [index, context] of contexts.entries()) {
    if (index > 0) yield '';
    yield contextLine(context);
    if (context.length > 0) yield tableRow(['turn', 'parent', 'depth', 'bytes'], 'hash', 'type');
    for await (const turn of await turnsOf(workspace, context.id)) {
      const { id, parentId, depth, size, hash, type } = turn;
      yield tableRow([id, parentId, depth, size], hash, type + noteOn(turn));
    }
  }
}

function tableRow(numbers: (number | string)[], hash: string, type: string): string {
  const cells = numbers.map((cell) => String(cell).padStart(8)).join(' ');
  return `${cells}  ${hash.slice(0, SHORT_HASH_LENGTH).padEnd(SHORT_HASH_LENGTH)}  ${type}`;
}

function noteOn({ tombstone, patchSeq }: TurnInfo): string {
  if (tombstone) return '  (tombstone)';
  return patchSeq === undefined ? '' : '  (patched)';
}

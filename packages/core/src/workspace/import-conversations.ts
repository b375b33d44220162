import { MAX_NAME_LENGTH, MIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { readConversations, type Conversation } from '../transcripts/read-conversations.ts';
import { createContext } from '../turns/context-writes.ts';
import type { Engine } from '../turns/engine.ts';
import type { TurnStore } from '../turns/turn-store.ts';
import { addTurn, joinFamily, prepareTurn } from '../turns/turn-writes.ts';
import type { ContextInfo } from '../turns/types.ts';

const TURNS_PER_COMMIT = 256;
const BYTES_PER_COMMIT = MIB / 2;

export interface ConversationFile {
  device: Device;
  name: string;
}

interface Leaf {
  turnId: number;
  title: string;
  time: number;
}

/**
 * Reads all files before it writes, so that a broken one imports nothing. The turns then belong to
 * no context until the last commit, so a crash or a cancellation leaves only work for compaction.
 */
export function* importConversations(
  { engine }: TurnStore,
  files: readonly ConversationFile[],
): Steps<ContextInfo[]> {
  const end = engine.state.beginLongWrite('an import');
  try {
    let total = 0;
    for (const { device, name } of files) {
      for (const { conversation, progress } of readConversations(device, name)) {
        total += conversation?.messages.length ?? 0;
        yield progress;
      }
    }
    const leaves: Leaf[] = [];
    const writer = new TurnWriter(engine, leaves);
    for (const { device, name } of files) {
      for (const { conversation } of readConversations(device, name)) {
        if (conversation) writer.add(conversation);
        do {
          if (writer.waiting >= TURNS_PER_COMMIT) writer.commitSome();
          yield { phase: 'Storing', done: writer.stored, total };
        } while (writer.waiting >= TURNS_PER_COMMIT);
      }
    }
    while (writer.waiting > 0) {
      writer.commitSome();
      yield { phase: 'Storing', done: writer.stored, total };
    }
    return engine.state.write(({ tree }) =>
      leaves.map(({ turnId, title, time }) =>
        createContext(engine, tree.rowOf(turnId), title, time),
      ),
    );
  } finally {
    end();
  }
}

/** Stores conversations in commits of bounded size, however long or short each one is. */
class TurnWriter {
  stored = 0;
  waiting = 0;
  readonly #engine: Engine;
  readonly #leaves: Leaf[];
  readonly #queue: { conversation: Conversation; turnIds: number[] }[] = [];

  constructor(engine: Engine, leaves: Leaf[]) {
    this.#engine = engine;
    this.#leaves = leaves;
  }

  add(conversation: Conversation): void {
    this.#queue.push({ conversation, turnIds: [] });
    this.waiting += conversation.messages.length;
  }

  commitSome(): void {
    this.#engine.state.write(() => {
      for (
        let [turns, bytes] = [0, 0];
        turns < TURNS_PER_COMMIT && bytes < BYTES_PER_COMMIT;
        turns++
      ) {
        const next = this.#queue[0];
        if (!next) return;
        bytes += this.#storeNext(next.conversation, next.turnIds);
        if (next.turnIds.length < next.conversation.messages.length) continue;
        this.#queue.shift();
        for (const leaf of leavesOf(next.conversation, next.turnIds)) this.#leaves.push(leaf);
      }
    });
  }

  #storeNext({ messages }: Conversation, turnIds: number[]): number {
    const { tables } = this.#engine.state;
    const { parent = -1, value, createdAt } = messages[turnIds.length] ?? {};
    const parentRow = tables.tree.rowOf(turnIds[parent] ?? 0);
    const turn = addTurn(
      this.#engine,
      parentRow,
      prepareTurn(this.#engine, value, {}),
      timeOf(createdAt),
    );
    if (parentRow === 0 && turnIds[0] !== undefined) joinFamily(tables, turn.id, turnIds[0]);
    turnIds.push(turn.id);
    this.stored++;
    this.waiting--;
    return turn.size;
  }
}

function timeOf(createdAt: number | undefined): number {
  const time = Math.round(createdAt ?? NaN);
  return Number.isSafeInteger(time) && time >= 0 ? time : Date.now();
}

function leavesOf({ title, messages }: Conversation, turnIds: number[]): Leaf[] {
  const parents = new Set(messages.map((message) => message.parent));
  const leaves = [...messages.entries()].filter(([index]) => !parents.has(index));
  return leaves.map(([index, { createdAt }], place) => {
    const suffix = leaves.length > 1 ? ` (${place + 1} of ${leaves.length})` : '';
    return {
      turnId: turnIds[index] ?? 0,
      title: title.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix,
      time: timeOf(createdAt),
    };
  });
}

import { Chat } from '@ai-sdk/react';
import type { UIMessage } from 'ai';
import type { Context, Turn, Workspace } from 'offshoot';
import { sealAnswers, streamAnswer } from './answer.ts';

/** Where a message is stored. One that is still on its way has no place yet. */
export interface Place {
  turnId: number;
  parentId: number;
  /** The message's versions, itself among them, each with the newest context that has it. */
  versions: { turnId: number; contextId: number }[];
}

export type Message = UIMessage<Place>;

async function toMessage(workspace: Workspace, turn: Turn<UIMessage>): Promise<Message> {
  const versions: Place['versions'] = [];
  for (const { id } of await workspace.siblings(turn.id)) {
    const newest = (await workspace.contextsWith(id)).at(-1);
    if (newest) versions.push({ turnId: id, contextId: newest.id });
  }
  return { ...turn.value, metadata: { turnId: turn.id, parentId: turn.parentId, versions } };
}

/** The SDK's chat on one context, with a turn for each message. */
export async function openChat(
  workspace: Workspace,
  context: Context<UIMessage>,
): Promise<Chat<Message>> {
  async function load(): Promise<Message[]> {
    await sealAnswers(context);
    return Promise.all((await context.last(200)).map((turn) => toMessage(workspace, turn)));
  }

  const chat: Chat<Message> = new Chat({
    id: String(context.id),
    messages: await load(),
    transport: {
      async sendMessages({ messages, abortSignal }) {
        for (const message of messages) if (!message.metadata) await context.append(message);
        return streamAnswer(workspace, context, abortSignal);
      },
      reconnectToStream: () => Promise.resolve(null),
    },
    // The SDK calls this after a stop or an error too.
    onFinish: () => void load().then((messages) => (chat.messages = messages)),
  });
  return chat;
}

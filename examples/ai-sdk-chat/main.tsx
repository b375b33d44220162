/** @jsxImportSource react */
import { generateId, type UIMessage } from 'ai';
import type { Context } from 'offshoot';
import { openWorkspace } from 'offshoot/opfs';
import { createRoot } from 'react-dom/client';
import { ChatView, type Branching } from './chat-view.tsx';
import { openChat } from './stored-chat.ts';

const workspace = await openWorkspace('ai-sdk-example');
const root = createRoot(document.getElementById('app') ?? document.body);

async function show(opening: Promise<Context<UIMessage>>, { answer = false } = {}): Promise<void> {
  const context = await opening;
  const chat = await openChat(workspace, context);
  location.replace(`#${context.id}`);
  root.render(<ChatView key={chat.id} chat={chat} branching={branching} />);
  if (answer) await chat.sendMessage();
}

// An edit or a retry is a new context. It has the files of its turn, and the old one keeps its own.
const branching: Branching = {
  edit(turnId, text) {
    const message: UIMessage = { id: generateId(), role: 'user', parts: [{ type: 'text', text }] };
    void show(workspace.edit<UIMessage>(turnId, message), { answer: true });
  },
  answerAgain: (turnId) => void show(workspace.fork(turnId), { answer: true }),
  open: (contextId) => void show(workspace.context(contextId)),
};

const contexts = await workspace.contexts();
const chosen = contexts.find(({ id }) => location.hash === `#${id}`) ?? contexts.at(-1);
await show(chosen ? workspace.context(chosen.id) : workspace.createContext());

/** @jsxImportSource react */
import { useChat, type Chat } from '@ai-sdk/react';
import { isToolUIPart } from 'ai';
import type { ReactNode } from 'react';
import type { Message, Place } from './stored-chat.ts';

export interface Branching {
  edit(turnId: number, text: string): void;
  answerAgain(turnId: number): void;
  open(contextId: number): void;
}

function Part({ part }: { part: Message['parts'][number] }): ReactNode {
  if (part.type === 'text') return <p>{part.text}</p>;
  if (!isToolUIPart(part)) return null;
  const { command } = (part.input ?? {}) as { command?: string };
  return (
    <pre>{`$ ${command ?? ''}\n${(part.output as string | undefined) ?? part.errorText ?? ''}`}</pre>
  );
}

function Controls(props: { message: Message; place: Place; branching: Branching }): ReactNode {
  const { message, place, branching } = props;
  function edit(): void {
    const text = prompt('Edit', message.parts.find((part) => part.type === 'text')?.text);
    if (text) branching.edit(place.turnId, text);
  }
  return (
    <footer>
      {message.role === 'user' ? (
        <button onClick={edit}>Edit</button>
      ) : (
        <button onClick={() => branching.answerAgain(place.parentId)}>Regenerate</button>
      )}
      {place.versions.length > 1 &&
        place.versions.map(({ turnId, contextId }, index) => (
          <button
            key={turnId}
            disabled={turnId === place.turnId}
            onClick={() => branching.open(contextId)}
          >
            Version {index + 1}
          </button>
        ))}
    </footer>
  );
}

export function ChatView({
  chat,
  branching,
}: {
  chat: Chat<Message>;
  branching: Branching;
}): ReactNode {
  const { messages, status, error, sendMessage, stop } = useChat({ chat });
  const isAnswering = status === 'submitted' || status === 'streaming';
  const isBusy = isAnswering || messages.some((message) => !message.metadata);
  return (
    <>
      {messages.map((message) => (
        <article key={message.id} className={message.role}>
          {message.parts.map((part, index) => (
            <Part key={index} part={part} />
          ))}
          {!isBusy && message.metadata && (
            <Controls message={message} place={message.metadata} branching={branching} />
          )}
        </article>
      ))}
      {error && <p role="alert">{error.message}</p>}
      <form action={(form) => void sendMessage({ text: form.get('text') as string })}>
        <input
          name="text"
          aria-label="Message"
          placeholder="$ echo hello >> notes; cat notes"
          required
        />
        <button disabled={isBusy}>Send</button>
        <button type="button" disabled={!isAnswering} onClick={() => void stop()}>
          Stop
        </button>
      </form>
    </>
  );
}

import './composer.css';
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { goTo } from '../app/navigation.ts';
import { messageLike, type NewRole } from '../messages/new-message.ts';
import { Button } from '../ui/button.tsx';
import { submitOnControlEnter } from '../ui/dialog.tsx';
import { formatNumber } from '../ui/format.ts';
import { attempt } from '../ui/toasts.tsx';
import { handleKey, useShortcuts } from '../ui/use-shortcuts.ts';
import type { Line } from './line.ts';
import { writableContext } from './turn-actions.ts';

/** By workspace and context, so that looking elsewhere loses nothing that was typed. */
const unsent = signal<Record<string, string | undefined>>({});

let awaitedContextId: number | undefined;

/** Puts the cursor in the box for a new turn, once this context is on show. */
export function startTypingIn(contextId: number): void {
  awaitedContextId = contextId;
}

/** Appends a message in the format of the turn before it. */
async function addTurn(line: Line, role: NewRole, text: string): Promise<void> {
  const { workspace } = line.session;
  const last = line.lastId ? await workspace.turn(line.lastId, { asOf: 0 }) : undefined;
  const context = await writableContext(line);
  const turn = await context.append(messageLike(last?.value, role, text));
  goTo({ context: context.id, turn: turn.id }, 'replace');
}

export function Composer({ line }: { line: Line }): VNode {
  const key = `${line.info.id} ${line.session.name}`;
  const text = unsent.value[key] ?? '';
  const setText = (next: string): void => {
    unsent.value = { ...unsent.peek(), [key]: next };
  };
  const [role, setRole] = useState<NewRole>('user');
  const field = useRef<HTMLTextAreaElement>(null);
  useShortcuts({ a: () => field.current?.focus() });
  useLayoutEffect(() => {
    if (line.info.id !== awaitedContextId) return;
    awaitedContextId = undefined;
    field.current?.focus();
  }, [key]);

  const submit = (event: Event): void => {
    event.preventDefault();
    const typed = unsent.peek()[key] ?? '';
    if (typed.trim() === '') return;
    setText('');
    attempt(
      addTurn(line, role, typed).catch((error: unknown) => {
        setText(typed + (unsent.peek()[key] ?? ''));
        throw error;
      }),
    );
  };
  return (
    <form class="composer" onSubmit={submit} onKeyDown={submitOnControlEnter}>
      <select
        aria-label="Role"
        value={role}
        onChange={(event) => setRole(event.currentTarget.value as NewRole)}
      >
        <option value="user">User</option>
        <option value="assistant">Assistant</option>
        <option value="system">System</option>
      </select>
      <textarea
        ref={field}
        rows={1}
        aria-label="New turn"
        placeholder={`Write turn ${formatNumber(line.length + 1)}`}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
        onKeyDown={(event) => handleKey(event, { Escape: () => field.current?.blur() })}
      />
      <Button
        type="submit"
        look="primary"
        label="Add turn"
        shortcut="Ctrl+Enter"
        disabled={text.trim() === ''}
      >
        Add
      </Button>
    </form>
  );
}

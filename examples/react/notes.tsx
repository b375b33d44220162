/** @jsxImportSource react */
import { liveQuery, type Context, type Workspace } from 'offshoot';
import { useMemo, useSyncExternalStore, type ReactNode } from 'react';

interface Props {
  workspace: Workspace;
  context: Context<string>;
}

/** It keeps no state: a write from this tab or any other reaches it the same way. */
export function Notes({ workspace, context }: Props): ReactNode {
  const query = useMemo(() => liveQuery(workspace, () => context.last(50)), [workspace, context]);
  const { value: turns, error } = useSyncExternalStore(query.subscribe, query.getSnapshot);

  async function add(form: FormData): Promise<void> {
    await context.append(form.get('note') as string);
  }

  if (error) return <p role="alert">{error.message}</p>;
  if (!turns) return <p>Loading…</p>;
  return (
    <>
      <ol>
        {turns.map((turn) => (
          <li key={turn.id}>{turn.value}</li>
        ))}
      </ol>
      <form action={add}>
        <input name="note" aria-label="Note" required />
        <button>Add</button>
      </form>
    </>
  );
}

import type { VNode } from 'preact';
import { goTo } from '../app/navigation.ts';
import { Button } from '../ui/button.tsx';
import { codeOf } from '../ui/error-code.ts';
import { messageOf } from '../ui/format.ts';
import { Screen } from '../ui/notice.tsx';

/** Takes the place of a branch that is loading, or that failed to. */
export function Unreadable({ error }: { error: unknown }): VNode {
  const title = codeOf(error) === 'ENOENT' ? 'This is not in the workspace' : 'This cannot be read';
  return (
    <main class="main-pane">
      {error === undefined ? (
        <p class="opening muted" role="status">
          Reading…
        </p>
      ) : (
        <Screen
          icon="alert"
          title={title}
          actions={<Button onClick={() => goTo({})}>Open the newest context</Button>}
        >
          <p>{messageOf(error)}</p>
        </Screen>
      )}
    </main>
  );
}

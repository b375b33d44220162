import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../ui/button.tsx';
import { codeOf } from '../ui/error-code.ts';
import { count } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { attempt, lastFailure } from '../ui/toasts.tsx';
import { repairsOf } from './repairs.ts';
import type { Session } from './session.ts';
import { showStorage } from './storage-dialog.tsx';
import { exportWorkspace } from './workspace-actions.ts';

/** What the user has to know about the open workspace. */
export function Banners({ session }: { session: Session }): VNode {
  const { persistent } = session.info.value;
  const repairs = repairsOf(session);
  const [hasSeenRepairs, setSeenRepairs] = useState(false);
  const details = (text: string, dismiss: () => void): VNode => (
    <div class="button-row">
      <Button onClick={showStorage}>{text}</Button>
      <Button icon="close" label="Dismiss" onClick={dismiss} />
    </div>
  );
  return (
    <>
      {!persistent && (
        <Notice
          banner
          tone="warning"
          actions={
            <Button onClick={() => attempt(exportWorkspace(session))}>Export workspace</Button>
          }
        >
          Nothing is being saved. This workspace is in memory, and is gone when the tab closes.
        </Notice>
      )}
      {codeOf(lastFailure.value) === 'ENOSPC' && (
        <Notice
          banner
          tone="danger"
          actions={details('Manage storage', () => (lastFailure.value = undefined))}
        >
          There is no space left, so the last change was not saved. All earlier ones are safe.
        </Notice>
      )}
      {repairs.length > 0 && !hasSeenRepairs && (
        <Notice banner tone="warning" actions={details('Details', () => setSeenRepairs(true))}>
          Opening this workspace took {count(repairs.length, 'repair')}.
        </Notice>
      )}
    </>
  );
}

import './storage-dialog.css';
import { listWorkspaces, storageStatus } from 'offshoot/opfs';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { goToWorkspace, route } from '../app/navigation.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import { formatBytes, formatWhen, messageOf } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { useAsync } from '../ui/use-async.ts';
import { connection } from './connection.ts';
import { askForPersistence, wasPersistenceAsked } from './persistence.ts';
import { Upkeep } from './upkeep.tsx';
import { askToDeleteWorkspace } from './workspace-actions.ts';

export function showStorage(): void {
  openDialog((close) => <StorageDialog onClose={close} />);
}

function StorageDialog({ onClose }: { onClose: () => void }): VNode {
  const current = connection.value;
  const session = current.state === 'open' ? current.session : undefined;
  const [changes, setChanges] = useState(0);
  const wasAsked = wasPersistenceAsked.value;
  const { value: [status, entries] = [], error } = useAsync(
    () => Promise.all([storageStatus(), listWorkspaces()]),
    [changes, wasAsked, session?.info.value],
  );
  return (
    <Dialog title="Storage" wide onClose={onClose}>
      {session && <Upkeep session={session} />}
      <section>
        <h3>This browser</h3>
        {error !== undefined && <Notice tone="danger">{messageOf(error)}</Notice>}
        {status && (
          <>
            <p>
              This site uses {formatBytes(status.usedBytes)} of its {formatBytes(status.quotaBytes)}{' '}
              quota.
            </p>
            {status.persisted ? (
              <Notice tone="good">The browser keeps this data until you delete it.</Notice>
            ) : (
              <Notice
                tone="warning"
                actions={
                  !wasAsked && (
                    <Button onClick={() => void askForPersistence()}>Ask to keep it</Button>
                  )
                }
              >
                {wasAsked
                  ? 'The browser declined. It often agrees for a bookmarked site; until then, export what matters.'
                  : 'The browser may erase this data if the disk runs low.'}
              </Notice>
            )}
          </>
        )}
      </section>
      {!!entries?.length && (
        <section>
          <h3>Workspaces</h3>
          <ul class="workspace-list">
            {entries.map(({ name, createdAt, sizeBytes }) => (
              <li key={name}>
                <strong class="truncate">{name}</strong>
                <span class="muted push-right">{formatWhen(createdAt)}</span>
                <span>{formatBytes(sizeBytes)}</span>
                <Button
                  disabled={name === route.value.workspace}
                  onClick={() => goToWorkspace(name)}
                >
                  {name === route.value.workspace ? 'Current' : 'Open'}
                </Button>
                <Button
                  icon="trash"
                  label={`Delete ${name}`}
                  onClick={() => askToDeleteWorkspace(name, () => setChanges(changes + 1))}
                />
              </li>
            ))}
          </ul>
        </section>
      )}
    </Dialog>
  );
}

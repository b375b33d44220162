import type { VNode } from 'preact';
import { recoverStoredWorkspace } from '../app/recovery.tsx';
import { Button } from '../ui/button.tsx';
import { codeOf } from '../ui/error-code.ts';
import { ErrorText } from '../ui/error-text.tsx';
import { messageOf } from '../ui/format.ts';
import { Screen } from '../ui/notice.tsx';
import { attempt } from '../ui/toasts.tsx';
import { askToConnect } from './connect-dialog.tsx';
import { connect } from './connection.ts';
import { isRemote } from './remote.ts';
import { showStorage } from './storage-dialog.tsx';

/** Says why a workspace did not open, and offers the way on. */
export function FailureScreen({ name, error }: { name: string; error: unknown }): VNode {
  const actions = (text: string, run: () => void): VNode => (
    <>
      <Button look="primary" onClick={run}>
        {text}
      </Button>
      <Button onClick={() => void connect(name)}>Try again</Button>
    </>
  );
  if (isRemote(name)) {
    return (
      <Screen
        icon="link"
        title="Not connected"
        actions={actions('Connect…', () => askToConnect(name))}
      >
        <p>{messageOf(error)}</p>
      </Screen>
    );
  }
  switch (codeOf(error)) {
    case 'ENOTSUP':
      return (
        <Screen
          icon="alert"
          title="This browser cannot store a workspace"
          actions={actions(
            'Continue without saving',
            () => void connect(name, { fallback: 'memory', create: true }),
          )}
        >
          <p>{messageOf(error)}</p>
          <p>You can still read and branch conversations in memory, until the tab closes.</p>
        </Screen>
      );
    case 'ENOSPC':
      return (
        <Screen
          icon="database"
          title="There is no space left"
          actions={actions('Manage storage', showStorage)}
        >
          <p>{messageOf(error)}</p>
          <p>What was stored before is still there.</p>
        </Screen>
      );
    case 'ENOENT':
      return (
        <Screen
          icon="search"
          title="There is no such workspace"
          actions={actions('Create it', () => void connect(name, { create: true }))}
        >
          <p>
            This browser has no workspace “{name}”. A link holds no data: to move a workspace,
            export it and drop the file here.
          </p>
        </Screen>
      );
    case 'ECORRUPT':
      return (
        <Screen
          icon="alert"
          title="The workspace is damaged"
          actions={actions('Recover', () => attempt(recoverStoredWorkspace(name)))}
        >
          <p>
            <ErrorText text={messageOf(error)} />
          </p>
        </Screen>
      );
    default:
      return (
        <Screen
          icon="alert"
          title="The workspace did not open"
          actions={actions('Manage storage', showStorage)}
        >
          <p>{messageOf(error)}</p>
        </Screen>
      );
  }
}

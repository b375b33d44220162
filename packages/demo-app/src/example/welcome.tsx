import './welcome.css';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { goTo } from '../app/navigation.ts';
import { pickAndOpen } from '../app/open-files.ts';
import { createContext } from '../contexts/context-actions.ts';
import { Button } from '../ui/button.tsx';
import { Screen } from '../ui/notice.tsx';
import { attempt } from '../ui/toasts.tsx';
import { isRemote } from '../workspaces/remote.ts';
import type { Session } from '../workspaces/session.ts';
import { buildExample } from './build-example.ts';

/** What an empty workspace shows. */
export function Welcome({ session }: { session: Session }): VNode {
  const [busy, setBusy] = useState(false);
  const loadExample = (): void => {
    setBusy(true);
    attempt(
      buildExample(session.workspace)
        .then((place) => goTo(place, 'replace'))
        .finally(() => setBusy(false)),
    );
  };
  return (
    <Screen icon="branch" title="Read and branch agent runs">
      <p>
        Open a run, and fork it from any turn.{' '}
        {isRemote(session.name)
          ? `It is stored at ${session.name}.`
          : 'It is stored in this browser, and nothing is uploaded.'}
      </p>
      <div class="welcome-drop">
        <strong>Drop files anywhere on this page</strong>
        <p>
          Chat messages as JSON or JSON Lines, a ChatGPT export, a SWE-agent run, a CXDB data folder
          or an exported workspace. TCOW, TrivialFS, AgentFS and Orbital images open in the
          inspector.
        </p>
        <div class="button-row">
          <Button look="primary" icon="file" onClick={() => pickAndOpen('files')}>
            Choose files
          </Button>
          <Button icon="folder" onClick={() => pickAndOpen('folder')}>
            Choose a folder
          </Button>
        </div>
      </div>
      <div class="button-row">
        <p>No run at hand?</p>
        <Button disabled={busy} onClick={loadExample}>
          Load an example
        </Button>
        <Button onClick={() => attempt(createContext(session))}>Start a context</Button>
      </div>
    </Screen>
  );
}

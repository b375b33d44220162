import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { recoverStoredWorkspace } from '../app/recovery.tsx';
import { Button } from '../ui/button.tsx';
import { count, formatBytes, messageOf } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Problems } from '../ui/problems.tsx';
import { runTask, Tasks } from '../ui/tasks.tsx';
import { attempt, isCancellation } from '../ui/toasts.tsx';
import { isRemote } from './remote.ts';
import { repairsOf } from './repairs.ts';
import { Savings } from './savings.tsx';
import type { Session } from './session.ts';
import { exportWorkspace } from './workspace-actions.ts';

/** The open workspace's sizes, and the work that checks, shrinks and exports it. */
export function Upkeep({ session }: { session: Session }): VNode {
  const { name, workspace } = session;
  const info = session.info.value;
  const repairs = repairsOf(session);
  const [outcome, setOutcome] = useState<VNode>();
  const [busy, setBusy] = useState(false);

  const start = (work: () => Promise<VNode | undefined>) => (): void => {
    if (busy) return;
    setBusy(true);
    setOutcome(undefined);
    const failed = (error: unknown): VNode | undefined =>
      isCancellation(error) ? undefined : <Notice tone="danger">{messageOf(error)}</Notice>;
    void work()
      .catch(failed)
      .then(setOutcome)
      .finally(() => setBusy(false));
  };
  const recover = <Button onClick={() => attempt(recoverStoredWorkspace(name))}>Recover</Button>;
  const verify = start(async () => {
    const { ok, problems } = await runTask(`Verifying ${name}`, (task) => workspace.verify(task));
    return (
      <Notice
        tone={ok ? 'good' : 'danger'}
        actions={ok || isRemote(name) || !info.persistent ? undefined : recover}
      >
        {ok ? 'Every record and payload is intact.' : 'The workspace is damaged.'}
        <Problems problems={problems} />
      </Notice>
    );
  });
  const compact = start(async () => {
    const report = await runTask(`Compacting ${name}`, (task) => workspace.compact(task));
    return (
      <Notice tone="good">
        Erased {count(report.removedTurns, 'turn')} and {count(report.removedBlobs, 'payload')}. The
        files went from {formatBytes(report.bytesBefore)} to {formatBytes(report.bytesAfter)}.
      </Notice>
    );
  });

  return (
    <section>
      <h3>Workspace “{name}”</h3>
      <Savings info={info} />
      <dl class="facts">
        <dt>Holds</dt>
        <dd>
          {count(info.contexts, 'context')}, {count(info.turns, 'turn')},{' '}
          {count(info.blobs, 'distinct payload')}
        </dd>
        <dt>{info.persistent ? 'On disk' : 'In memory'}</dt>
        <dd>{formatBytes(info.fileBytes)}, with the indexes and the journal</dd>
        <dt>To erase</dt>
        <dd>
          {info.unreachableTurns > 0
            ? `${count(info.unreachableTurns, 'turn')} of deleted contexts, kept until you compact`
            : 'No turns of deleted contexts'}
        </dd>
      </dl>
      {info.compression === 'none' && (
        <Notice tone="warning">
          The compressor cannot run here, so new payloads are stored raw.
        </Notice>
      )}
      {repairs.length > 0 && (
        <Notice tone="warning">
          Repaired on opening:
          <Problems problems={repairs} />
        </Notice>
      )}
      <div class="button-row">
        <Button icon="check" onClick={verify}>
          Verify
        </Button>
        <Button icon="trash" onClick={compact}>
          Compact
        </Button>
        <Button
          icon="download"
          onClick={start(() => exportWorkspace(session).then(() => undefined))}
        >
          Export
        </Button>
      </div>
      {busy && <Tasks />}
      {outcome}
    </section>
  );
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import type { Session } from '../workspaces/session.ts';
import { ToolLog } from './tool-log.tsx';

export function showToolLog(session: Session): void {
  openDialog((close) => <ToolLogDialog session={session} onClose={close} />);
}

function ToolLogDialog({ session, onClose }: { session: Session; onClose: () => void }): VNode {
  const [selectedId, setSelectedId] = useState<number>();
  return (
    <Dialog title="Tool calls" wide onClose={onClose}>
      <div class="tool-log-frame">
        <ToolLog
          tools={session.workspace.tools}
          revision={session.revisions.tools.value}
          selectedId={selectedId}
          onSelect={({ id }) => setSelectedId(id)}
        />
      </div>
    </Dialog>
  );
}

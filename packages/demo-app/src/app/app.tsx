import './app.css';
import type { VNode } from 'preact';
import { Dialogs } from '../ui/dialog.tsx';
import { DropZone } from '../ui/drop-zone.tsx';
import { Tasks } from '../ui/tasks.tsx';
import { Toasts } from '../ui/toasts.tsx';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { WorkspaceView } from '../workspaces/workspace-view.tsx';
import { route } from './navigation.ts';
import { openFiles, pickAndOpen } from './open-files.ts';
import type { Route } from './route.ts';
import { showShortcuts } from './shortcuts-help.tsx';

const VIEWS: Record<Route['view'], () => VNode> = { workspace: WorkspaceView };

export function App(): VNode {
  useShortcuts({ '?': showShortcuts, i: () => pickAndOpen('files') });
  const View = VIEWS[route.value.view];
  return (
    <>
      <View />
      <aside class="tray" aria-label="Notifications">
        <Tasks />
        <Toasts />
      </aside>
      <Dialogs />
      <DropZone
        hint="Conversation files, a CXDB data folder or an exported workspace. Nothing is uploaded."
        onFiles={openFiles}
      />
    </>
  );
}

import './app.css';
import type { ComponentType, VNode } from 'preact';
import { Dialogs } from '../ui/dialog.tsx';
import { DropZone } from '../ui/drop-zone.tsx';
import { onDemand } from '../ui/on-demand.tsx';
import { Tasks } from '../ui/tasks.tsx';
import { Toasts } from '../ui/toasts.tsx';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { isRemote } from '../workspaces/remote.ts';
import { WorkspaceView } from '../workspaces/workspace-view.tsx';
import { navigate, imageRoute, route, view } from './navigation.ts';
import { openFiles, pickAndOpen } from './open-files.ts';
import type { Route } from './route.ts';
import { showShortcuts } from './shortcuts-help.tsx';

const VIEWS: Record<Route['view'], ComponentType> = {
  workspace: WorkspaceView,
  image: onDemand(async () => (await import('../inspector/inspector-view.tsx')).InspectorView),
};

export function App(): VNode {
  useShortcuts({
    '?': showShortcuts,
    i: () => pickAndOpen('files'),
    v: () => navigate(view.peek() === 'image' ? route.peek() : imageRoute.peek()),
  });
  const View = VIEWS[view.value];
  return (
    <>
      <View />
      <aside class="tray" aria-label="Notifications">
        <Tasks />
        <Toasts />
      </aside>
      <Dialogs />
      <DropZone
        hint={`Conversations, filesystem images, a folder or an exported workspace. ${isRemote(route.value.workspace ?? '') ? 'Conversations go to the server.' : 'Nothing is uploaded.'}`}
        onFiles={openFiles}
      />
    </>
  );
}

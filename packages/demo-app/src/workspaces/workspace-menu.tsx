import { listWorkspaces } from 'offshoot/opfs';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { goToWorkspace, route } from '../app/navigation.ts';
import { formatBytes } from '../ui/format.ts';
import { Icon } from '../ui/icon.tsx';
import { Menu, type MenuItem } from '../ui/menu.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import { askToConnect } from './connect-dialog.tsx';
import { isRemote } from './remote.ts';
import type { Session } from './session.ts';
import { showStorage } from './storage-dialog.tsx';
import { askForNewWorkspace, askToDeleteWorkspace, exportWorkspace } from './workspace-actions.ts';

export function WorkspaceMenu({ session }: { session?: Session }): VNode {
  const current = route.value.workspace;
  const [openings, setOpenings] = useState(0);
  const { value: entries = [] } = useAsync(listWorkspaces, [openings, session]);
  const choices = entries.map(({ name, sizeBytes }) => ({
    text: name,
    detail: formatBytes(sizeBytes),
    checked: name === current,
    run: () => name !== current && goToWorkspace(name),
  }));
  const actions: MenuItem[] = [
    { text: 'New workspace…', icon: 'plus', run: askForNewWorkspace },
    { text: 'Connect to a server…', icon: 'link', run: askToConnect },
    { text: 'Storage…', icon: 'database', run: showStorage },
  ];
  if (session) {
    const showTools = async (): Promise<void> =>
      (await import('../tools/tool-log-dialog.tsx')).showToolLog(session);
    actions.push(
      { text: 'Tool calls…', icon: 'terminal', run: () => attempt(showTools()) },
      {
        text: 'Export workspace',
        icon: 'download',
        detail: '.tar',
        run: () => attempt(exportWorkspace(session)),
      },
    );
  }
  if (current !== undefined && choices.some(({ checked }) => checked)) {
    actions.push({
      text: 'Delete workspace…',
      icon: 'trash',
      run: () => askToDeleteWorkspace(current),
    });
  }
  return (
    <div class="workspace-menu">
      <Menu
        label="Workspace"
        align="left"
        groups={[choices, actions]}
        onOpen={() => setOpenings(openings + 1)}
      >
        <Icon name={isRemote(current ?? '') ? 'link' : 'database'} />
        <span class="truncate">{current}</span>
        <Icon name="down" />
      </Menu>
    </div>
  );
}

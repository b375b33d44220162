import './top-bar.css';
import type { ComponentChildren, VNode } from 'preact';
import { Button } from '../ui/button.tsx';
import { Icon } from '../ui/icon.tsx';
import { Menu } from '../ui/menu.tsx';
import logoUrl from './logo.svg';
import { imageRoute, navigate, route, view } from './navigation.ts';
import { pickAndOpen } from './open-files.ts';
import { showShortcuts } from './shortcuts-help.tsx';
import { ThemeToggle } from './theme-toggle.tsx';

/** The bar above every view. `children` are the view's own controls. */
export function TopBar({ children }: { children: ComponentChildren }): VNode {
  const pickers = [
    {
      text: 'Conversations, images or a workspace…',
      icon: 'file',
      run: () => pickAndOpen('files'),
    },
    { text: 'A folder…', icon: 'folder', run: () => pickAndOpen('folder') },
  ] as const;
  return (
    <header class="bar top-bar">
      <img src={logoUrl} alt="" width={20} height={20} />
      <h1>Offshoot</h1>
      <nav class="views" aria-label="Views">
        <Button
          look="quiet"
          icon="chat"
          label="Conversations"
          shortcut="v"
          pressed={view.value === 'workspace'}
          onClick={() => navigate(route.peek())}
        >
          Conversations
        </Button>
        <Button
          look="quiet"
          icon="layers"
          label="Images"
          shortcut="v"
          pressed={view.value === 'image'}
          onClick={() => navigate(imageRoute.peek())}
        >
          Images
        </Button>
      </nav>
      {children}
      <Menu label="Import" groups={[[...pickers]]}>
        <Icon name="upload" />
        <span class="wide-only">Import</span>
      </Menu>
      <ThemeToggle />
      <Button
        class="wide-only"
        icon="keyboard"
        label="Keyboard shortcuts"
        shortcut="?"
        onClick={showShortcuts}
      />
    </header>
  );
}

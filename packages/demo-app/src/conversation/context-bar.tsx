import type { VNode } from 'preact';
import { amendRoute, route } from '../app/navigation.ts';
import { askToDelete, askToRename, exportContext } from '../contexts/context-actions.ts';
import { titleOf } from '../contexts/titles.ts';
import { Button } from '../ui/button.tsx';
import { count } from '../ui/format.ts';
import { Icon } from '../ui/icon.tsx';
import { Menu, type MenuItem } from '../ui/menu.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { isGraphCovered, isShown, setShown } from '../workspaces/panes.ts';
import { askWhatToCompare } from './compare-dialog.tsx';
import type { Line } from './line.ts';
import { askForTurn } from './turn-actions.ts';

/** The context's title, and what can be done with all of it. */
export function ContextBar({
  line,
  moveTo,
}: {
  line: Line;
  moveTo: (depth: number) => void;
}): VNode {
  const { session, info, length } = line;
  const showsGraph = isShown('graph') && !isGraphCovered();
  const keys = {
    R: () => askToRename(info),
    D: () => askToDelete(info),
    c: () => askWhatToCompare(line),
    b: () => {
      if (isGraphCovered()) amendRoute({ files: undefined }, 'replace');
      setShown('graph', !showsGraph);
    },
    g: () => moveTo(0),
    G: () => moveTo(length),
    t: () => askForTurn('Go to turn', length, moveTo),
    d: () => amendRoute({ files: route.peek().files ? undefined : 'tree' }, 'replace'),
    '`': () => amendRoute({ terminal: route.peek().terminal ? undefined : 'open' }, 'replace'),
  };
  useShortcuts(keys);
  const groups: MenuItem[][] = [
    [
      { text: 'First turn', icon: 'start', detail: 'g', run: keys.g },
      { text: 'Last turn', icon: 'end', detail: 'G', run: keys.G },
      { text: 'Go to turn…', icon: 'right', detail: 't', run: keys.t },
    ],
    [
      { text: 'Rename…', icon: 'edit', detail: 'R', run: keys.R },
      {
        text: 'Export as JSON',
        icon: 'download',
        run: () => attempt(exportContext(session, info)),
      },
      { text: 'Delete…', icon: 'trash', detail: 'D', run: keys.D },
    ],
  ];
  return (
    <header class="bar context-bar">
      <h2 class="truncate" title={titleOf(info)} onDblClick={keys.R}>
        {titleOf(info)}
      </h2>
      <span class="badge">{count(length, 'turn')}</span>
      <Button
        class="push-right"
        look="quiet"
        icon="compare"
        label="Compare"
        shortcut="c"
        onClick={keys.c}
      >
        Compare
      </Button>
      <Button
        look="quiet"
        icon="folder"
        label="Files"
        shortcut="d"
        pressed={!!route.value.files}
        onClick={keys.d}
      >
        Files
      </Button>
      <Button
        look="quiet"
        icon="terminal"
        label="Terminal"
        shortcut="`"
        pressed={!!route.value.terminal}
        onClick={keys['`']}
      >
        Terminal
      </Button>
      <Button
        icon="branch"
        label="Branch graph"
        shortcut="b"
        pressed={showsGraph}
        onClick={keys.b}
      />
      <Menu label="Context actions" groups={groups}>
        <Icon name="more" />
      </Menu>
    </header>
  );
}

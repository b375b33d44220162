import type { VNode } from 'preact';
import { askToDelete, askToRename, exportContext } from '../contexts/context-actions.ts';
import { titleOf } from '../contexts/titles.ts';
import { Button } from '../ui/button.tsx';
import { count, formatNumber } from '../ui/format.ts';
import { Icon } from '../ui/icon.tsx';
import { Menu, type MenuItem } from '../ui/menu.tsx';
import { askForText } from '../ui/prompts.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { isShown, togglePane } from '../workspaces/panes.ts';
import { askWhatToCompare } from './compare-dialog.tsx';
import type { Line } from './line.ts';

/** The context's title, and what can be done with all of it. */
export function ContextBar({
  line,
  moveTo,
}: {
  line: Line;
  moveTo: (depth: number) => void;
}): VNode {
  const { session, info, length } = line;
  const keys = {
    R: () => askToRename(info),
    D: () => askToDelete(info),
    c: () => askWhatToCompare(line),
    b: () => togglePane('graph'),
    g: () => moveTo(0),
    G: () => moveTo(length),
    t: () => askForTurn(length, moveTo),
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
        icon="branch"
        label="Branch graph"
        shortcut="b"
        pressed={isShown('graph')}
        onClick={keys.b}
      />
      <Menu label="Context actions" groups={groups}>
        <Icon name="more" />
      </Menu>
    </header>
  );
}

function askForTurn(length: number, moveTo: (depth: number) => void): void {
  if (length === 0) return;
  askForText({
    title: 'Go to turn',
    label: `Number, from 1 to ${formatNumber(length)}`,
    action: 'Go',
    run(text) {
      const number = Number(text.replaceAll(',', ''));
      if (!Number.isInteger(number) || number < 1 || number > length) {
        return Promise.reject(new Error(`There is no turn ${text} here.`));
      }
      moveTo(number - 1);
      return Promise.resolve();
    },
  });
}

import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { ListBox } from '../ui/list-box.tsx';
import { Split } from '../ui/split.tsx';
import { ChangeMark, withoutImpliedFolders } from './change-mark.tsx';
import { DiffView, type Comparison } from './diff-view.tsx';
import { printable } from './paths.ts';

const ROW_HEIGHT = 26;

interface ChangesViewProps {
  comparison: Comparison;
  path?: string;
  onSelect: (path: string) => void;
}

/** The entries that differ between two trees, and the diff of one of them. */
export function ChangesView({ comparison, path, onSelect }: ChangesViewProps): VNode {
  const changes = useMemo(() => withoutImpliedFolders(comparison.changes), [comparison]);
  const index = Math.max(
    0,
    changes.findIndex((change) => change.path === path),
  );
  const change = changes[index];
  if (!change) return <p class="pane-note">No file differs.</p>;
  return (
    <Split
      listHeight={(changes.length + 0.5) * ROW_HEIGHT}
      list={
        <ListBox
          label="Changed files"
          items={changes}
          rowHeight={ROW_HEIGHT}
          selected={index}
          onChoose={(chosen) => onSelect(chosen.path)}
          renderItem={(item) => (
            <>
              <ChangeMark kind={item.kind} />
              <span class="truncate" title={printable(item.path)}>
                {printable(item.path.slice(1))}
              </span>
            </>
          )}
        />
      }
    >
      <DiffView comparison={comparison} change={change} />
    </Split>
  );
}

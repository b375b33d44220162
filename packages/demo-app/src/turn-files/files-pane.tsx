import type { FilesRef, Turn } from 'offshoot';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { amendRoute, route } from '../app/navigation.ts';
import { titleOf } from '../contexts/titles.ts';
import type { Line } from '../conversation/line.ts';
import { withoutImpliedFolders } from '../files/change-mark.tsx';
import { ChangesView } from '../files/changes-view.tsx';
import { FileBrowser } from '../files/file-browser.tsx';
import type { FileSource } from '../files/file-source.ts';
import { Button, Segments } from '../ui/button.tsx';
import { count, formatNumber } from '../ui/format.ts';
import { Icon } from '../ui/icon.tsx';
import { Menu } from '../ui/menu.tsx';
import { Notice } from '../ui/notice.tsx';
import { Pending } from '../ui/split.tsx';
import { useAsync } from '../ui/use-async.ts';
import { askSinceWhen, exportActions } from './files-actions.ts';

const VIEWS = [
  ['tree', 'Tree'],
  ['changes', 'Changes'],
] as const;

/** The files as of the selected turn. At the head they are the context's own, and can be changed. */
export function FilesPane({ line, turn }: { line: Line; turn: Turn | undefined }): VNode {
  const { session, context, info } = line;
  const { workspace } = session;
  const { files: view, path, since } = route.value;
  const [search, setSearch] = useState('');
  const turnId = turn?.id ?? line.lastId;
  const isLive = !line.place.tip && turnId === line.lastId;
  const revision = isLive ? `${session.revisions.files.value} ${line.lastId}` : turnId;
  const ref: FilesRef = isLive ? { contextId: info.id } : turnId;
  const files = useMemo(
    () => (isLive ? context.files : workspace.filesAt(turnId)),
    [session, info.id, isLive, turnId],
  );
  const source: FileSource = {
    name: titleOf(info).slice(0, 60),
    files,
    revision,
    tar: (folder, task) => workspace.exportFiles(ref, { ...task, path: folder }),
    writing: isLive
      ? { files, resizing: true, add: (added, options) => context.importFiles(added, options) }
      : undefined,
  };

  const { value: comparison, error } = useAsync(async () => {
    const pending = isLive ? withoutImpliedFolders(await context.changes()).length : 0;
    const about = (id: number): Promise<Turn> | undefined =>
      id ? workspace.turn(id, { values: false }) : undefined;
    const base = await about(
      since ?? (pending > 0 ? turnId : ((await about(turnId))?.parentId ?? 0)),
    );
    const changes = await workspace.diff(base?.id ?? 0, ref);
    return { pending, base, changes, before: base && workspace.filesAt(base.id), after: files };
  }, [files, revision, since]);
  const select = (next: string | undefined): void => amendRoute({ path: next }, 'replace');

  return (
    <>
      <header class="bar">
        <h2 class="truncate">
          {isLive
            ? 'Files now'
            : `Files at turn ${formatNumber(turn ? turn.depth + 1 : line.length)}`}
        </h2>
        <span class="push-right" />
        <Segments
          label="Show"
          options={VIEWS}
          value={view}
          onChange={(next) => amendRoute({ files: next }, 'replace')}
        />
        <Menu label="Export files" groups={[exportActions(line, ref)]}>
          <Icon name="download" />
        </Menu>
        <Button
          icon="close"
          label="Close the files"
          shortcut="d"
          onClick={() => amendRoute({ files: undefined }, 'replace')}
        />
      </header>
      {!!comparison?.pending && (
        <Notice banner tone="good">
          {count(comparison.pending, 'change')} since the last turn. The next turn will remember the
          result.
        </Notice>
      )}
      {view === 'tree' ? (
        <FileBrowser
          source={source}
          path={path}
          onSelect={select}
          search={search}
          onSearch={setSearch}
          changes={comparison?.changes}
        >
          <p class="pane-note">
            Each turn remembers the files as they were, and a fork starts from them. Select a turn
            to see its files.
          </p>
        </FileBrowser>
      ) : (
        <>
          <div class="bar tool-bar entry-facts">
            <span class="muted">
              {comparison &&
                (comparison.base
                  ? `Since turn ${formatNumber(comparison.base.depth + 1)}`
                  : 'Since the start')}
            </span>
            <span class="segments">
              {since && (
                <Button look="quiet" onClick={() => amendRoute({ since: undefined }, 'replace')}>
                  The turn before
                </Button>
              )}
              <Button look="quiet" disabled={line.length === 0} onClick={() => askSinceWhen(line)}>
                Since another turn…
              </Button>
            </span>
          </div>
          {comparison ? (
            <ChangesView comparison={comparison} path={path} onSelect={select} />
          ) : (
            <Pending error={error} />
          )}
        </>
      )}
    </>
  );
}

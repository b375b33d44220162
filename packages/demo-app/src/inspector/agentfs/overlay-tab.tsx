import type { VNode } from 'preact';
import { amendImageRoute, imageRoute } from '../../app/navigation.ts';
import { ChangeMark } from '../../files/change-mark.tsx';
import { FileView } from '../../files/file-view.tsx';
import { printable } from '../../files/paths.ts';
import { ListBox } from '../../ui/list-box.tsx';
import { Pending, Split } from '../../ui/split.tsx';
import { useAsync } from '../../ui/use-async.ts';
import type { ImageSession } from '../image-session.ts';

/** What the database, as an overlay's delta, does to its base. */
export function OverlayTab({ session }: { session: ImageSession }): VNode {
  const { value: changes, error } = useAsync(
    () => session.image.overlayChanges(),
    [session, session.revision.value],
  );
  if (!changes) return <Pending error={error} />;
  const index = Math.max(
    0,
    changes.findIndex(({ path }) => path === imageRoute.value.path),
  );
  const change = changes[index];
  if (!change)
    return <p class="pane-note">This database records no changes to a base filesystem.</p>;
  const select = (path?: string): void => amendImageRoute({ path }, 'replace');
  const list = (
    <ListBox
      label="Overlay changes"
      items={changes}
      rowHeight={26}
      selected={index}
      onChoose={({ path }) => select(path)}
      renderItem={({ kind, path }) => (
        <>
          <ChangeMark kind={kind} />
          <span class="truncate">{printable(path.slice(1))}</span>
        </>
      )}
    />
  );
  return (
    <Split list={list}>
      {change.kind === 'deleted' ? (
        <p class="pane-note">
          A whiteout hides {printable(change.path)} of the base, with anything in it.
        </p>
      ) : (
        <FileView source={session.source(undefined)} path={change.path} onSelect={select} />
      )}
    </Split>
  );
}

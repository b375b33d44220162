import type { ApplyReport, FilesRef } from 'offshoot';
import type { VNode } from 'preact';
import { amendRoute, route } from '../app/navigation.ts';
import { titleOf } from '../contexts/titles.ts';
import type { Line } from '../conversation/line.ts';
import { ChangeMark, withoutImpliedFolders } from '../files/change-mark.tsx';
import { ChangesView } from '../files/changes-view.tsx';
import { printable } from '../files/paths.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, FormDialog, openDialog } from '../ui/dialog.tsx';
import { count, formatNumber } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Pending } from '../ui/split.tsx';
import { attempt, toast } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';

const MAX_LISTED = 200;

const refOf = ({ place }: Line): FilesRef => place.tip ?? { contextId: place.context };

/** How the files of two branches differ, and the way to carry one's changes to the other. */
export function BranchDiff({ left, right }: { left: Line; right: Line }): VNode {
  const { workspace, revisions } = left.session;
  const { value: comparison, error } = useAsync(async () => {
    const [before, after] = [left, right].map(({ place, context }) =>
      place.tip ? workspace.filesAt(place.tip) : context.files,
    );
    return { before, after, changes: await workspace.diff(refOf(left), refOf(right)) };
  }, [left, right, revisions.files.value]);
  const applyButton = (from: Line, to: Line): VNode => (
    <Button disabled={!!to.place.tip} onClick={() => attempt(askToApply(from, to))}>
      Apply #{from.info.id} to #{to.info.id}…
    </Button>
  );
  return (
    <>
      <div class="bar tool-bar">
        <h3 class="truncate">
          <ChangeMark kind="deleted" /> #{left.info.id} {titleOf(left.info)}
        </h3>
        <h3 class="truncate">
          <ChangeMark kind="added" /> #{right.info.id} {titleOf(right.info)}
        </h3>
        <div class="button-row">
          {applyButton(right, left)}
          {applyButton(left, right)}
        </div>
      </div>
      {comparison ? (
        <ChangesView
          comparison={comparison}
          path={route.value.path}
          onSelect={(path) => amendRoute({ path }, 'replace')}
        />
      ) : (
        <Pending error={error} />
      )}
    </>
  );
}

/** Shows what applying would do, and does it only if nothing conflicts. */
async function askToApply(from: Line, to: Line): Promise<void> {
  const plan = await to.context.apply(refOf(from), { dryRun: true });
  const changes = withoutImpliedFolders(plan.changes);
  const title = `Apply #${from.info.id} to #${to.info.id}`;
  if (plan.conflicts.length > 0) return showConflicts(title, plan);
  if (changes.length === 0)
    return toast(`#${from.info.id} has no change that #${to.info.id} lacks`);
  const apply = async (): Promise<void> => {
    const report = await to.context.apply(refOf(from));
    if (report.applied) toast(`Applied ${count(changes.length, 'change')}`);
    else showConflicts(title, report);
  };
  openDialog((close) => (
    <FormDialog title={title} action="Apply" onSubmit={apply} onClose={close}>
      <p>
        “{titleOf(to.info)}” gets {count(changes.length, 'change')}, made since the branches parted.
      </p>
      <div>
        {changes.slice(0, MAX_LISTED).map(({ kind, path }) => (
          <p key={path}>
            <ChangeMark kind={kind} /> {printable(path)}
          </p>
        ))}
      </div>
      <More total={changes.length} />
    </FormDialog>
  ));
}

function More({ total }: { total: number }): VNode | null {
  return total > MAX_LISTED ? <p>And {formatNumber(total - MAX_LISTED)} more.</p> : null;
}

function showConflicts(title: string, { conflicts }: ApplyReport): void {
  openDialog((close) => (
    <Dialog title={title} onClose={close}>
      <Notice tone="warning">
        Nothing was applied: the branches disagree on {count(conflicts.length, 'path')}.
      </Notice>
      <ul class="problems" aria-label="Conflicts">
        {conflicts.slice(0, MAX_LISTED).map(({ message }, index) => (
          <li key={index}>{printable(message)}</li>
        ))}
      </ul>
      <More total={conflicts.length} />
      <p class="muted">
        Open either context, make these paths agree under <strong>Files</strong>, and apply again.
      </p>
      <div class="button-row dialog-actions">
        <Button autofocus onClick={close}>
          Back to the diff
        </Button>
      </div>
    </Dialog>
  ));
}

import type { Version } from 'offshoot';
import type { VNode } from 'preact';
import { amendImageRoute, imageRoute } from '../app/navigation.ts';
import { ChangeCounts, withoutImpliedFolders } from '../files/change-mark.tsx';
import { ChangesView } from '../files/changes-view.tsx';
import { printable } from '../files/paths.ts';
import { Button } from '../ui/button.tsx';
import { formatBytes, formatWhen } from '../ui/format.ts';
import { ListBox } from '../ui/list-box.tsx';
import { Pending, Split } from '../ui/split.tsx';
import { useAsync } from '../ui/use-async.ts';
import { askToCompact, askToRollBack } from './image-actions.ts';
import type { ImageSession } from './image-session.ts';
import { VersionChoice } from './version-choice.tsx';

/** A version, or with none the present files, and the version before it. */
interface Step {
  version?: Version;
  previousId?: number;
}

/** The timeline of layers or snapshots, newest first, and what each changed. */
export function HistoryTab({ session }: { session: ImageSession }): VNode {
  const { image } = session;
  const { path, version, since } = imageRoute.value;
  const [versions, info, revision] = [
    session.versions.value,
    session.info.value,
    session.revision.value,
  ];
  const { value: isAhead } = useAsync(
    async () => (await image.diff(versions.at(-1)?.id)).length > 0,
    [session, revision],
  );
  const steps = [...versions, ...(isAhead ? [undefined] : [])]
    .map((each, at): Step => ({ version: each, previousId: versions[at - 1]?.id }))
    .reverse();
  const selected = Math.max(
    0,
    steps.findIndex((step) => step.version?.id === version),
  );
  const toId = steps[selected]?.version?.id;
  const fromId = session.knownVersion(since) ?? steps[selected]?.previousId;
  const { value: comparison, error } = useAsync(
    async () => ({
      before: fromId === undefined ? undefined : session.filesAt(fromId),
      after: session.filesAt(toId),
      changes: await image.diff(fromId, toId),
    }),
    [session, fromId, toId, revision],
  );
  if (steps.length === 0) return <p class="pane-note">There is no history yet.</p>;

  const timeline = (
    <>
      <ListBox
        label="Timeline"
        items={steps}
        rowHeight={50}
        selected={selected}
        onChoose={(step) =>
          amendImageRoute({ version: step.version?.id, offset: undefined }, 'replace')
        }
        renderItem={(step) => <StepItem session={session} {...step} />}
      />
      {info.format === 'tcow' && (
        <div class="bar tool-bar hex-pages">
          <span class="muted">Compaction would free {formatBytes(info.reclaimableBytes)}</span>
          {!image.readOnly && <Button onClick={() => askToCompact(session)}>Compact…</Button>}
        </div>
      )}
    </>
  );
  return (
    <Split list={timeline}>
      <div class="bar tool-bar">
        <VersionChoice
          session={session}
          label="Changes since"
          unset="The one before"
          value={session.knownVersion(since)}
          onChange={(id) => amendImageRoute({ since: id }, 'replace')}
        />
        <Button
          class="push-right"
          look="quiet"
          icon="folder"
          onClick={() => amendImageRoute({ tab: undefined, version: toId })}
        >
          Browse
        </Button>
        {!image.readOnly && toId !== undefined && (
          <Button look="quiet" icon="rewind" onClick={() => askToRollBack(session, toId)}>
            Roll back…
          </Button>
        )}
      </div>
      {comparison ? (
        <ChangesView
          comparison={comparison}
          path={path}
          onSelect={(next) => amendImageRoute({ path: next, version: toId }, 'replace')}
        />
      ) : (
        <Pending error={error} />
      )}
    </Split>
  );
}

function StepItem({ session, version, previousId }: Step & { session: ImageSession }): VNode {
  const { value: changes = [] } = useAsync(
    async () => withoutImpliedFolders(await session.image.diff(previousId, version?.id)),
    [session, previousId, version?.id, session.revision.value],
  );
  const label = version ? printable(version.label) : 'Changed since the last one';
  return (
    <div class="item step">
      <strong class="truncate">{version ? session.versionName(version.id) : 'Now'}</strong>
      <small>
        <ChangeCounts changes={changes} />
      </small>
      <span class="truncate muted" title={label}>
        {label || 'No label'}
      </span>
      <small>{version && formatWhen(version.createdAt)}</small>
    </div>
  );
}

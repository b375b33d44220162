import type { TurnInfo } from 'offshoot';
import type { VNode } from 'preact';
import { amendRoute } from '../app/navigation.ts';
import { ChangeCounts, withoutImpliedFolders } from '../files/change-mark.tsx';
import { printable } from '../files/paths.ts';
import { Icon } from '../ui/icon.tsx';
import { useAsync } from '../ui/use-async.ts';
import type { Session } from '../workspaces/session.ts';

const MAX_NAMED = 8;

/** What a turn did to the files. It leads to the diff. */
export function TurnMarks({
  session,
  turn,
  tabIndex,
}: {
  session: Session;
  turn: TurnInfo;
  tabIndex: number;
}): VNode | null {
  const { value: changes } = useAsync(
    async () => withoutImpliedFolders(await session.workspace.diff(turn.parentId, turn.id)),
    [session, turn.id],
  );
  if (changes?.length === 0) return null;
  return (
    <button
      type="button"
      class="button quiet turn-marks"
      tabIndex={tabIndex}
      aria-label="Changed files"
      title={changes
        ?.slice(0, MAX_NAMED)
        .map(({ path }) => printable(path))
        .join('\n')}
      onClick={() => amendRoute({ turn: turn.id, files: 'changes', since: undefined })}
    >
      <Icon name="file" size={14} />
      <ChangeCounts changes={changes ?? []} />
    </button>
  );
}

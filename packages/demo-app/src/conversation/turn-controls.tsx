import type { Turn } from 'offshoot';
import type { VNode } from 'preact';
import { TurnMarks } from '../turn-files/turn-marks.tsx';
import { Button } from '../ui/button.tsx';
import { attempt } from '../ui/toasts.tsx';
import { showEditor } from './edit-dialog.tsx';
import type { Line } from './line.ts';
import { showPayload } from './payload-dialog.tsx';
import {
  alternativesOf,
  forkAt,
  hideTurn,
  restoreTurn,
  rewindTo,
  stepToAlternative,
} from './turn-actions.ts';

export function TurnControls({
  line,
  turn,
  selected,
}: {
  line: Line;
  turn: Turn;
  selected: boolean;
}): VNode {
  const { position, total } = alternativesOf(line, turn);
  // Tab reaches the selected turn's buttons only, or it would take a thousand to leave the list.
  const common = { look: 'quiet', tabIndex: selected ? 0 : -1 } as const;
  return (
    <>
      {total > 1 && (
        <span class="alternatives" role="group" aria-label="Alternatives">
          <Button
            {...common}
            icon="left"
            label="Previous alternative"
            shortcut="["
            onClick={() => stepToAlternative(line, turn, -1)}
          />
          {position + 1} / {total}
          <Button
            {...common}
            icon="right"
            label="Next alternative"
            shortcut="]"
            onClick={() => stepToAlternative(line, turn, 1)}
          />
        </span>
      )}
      {turn.filesRoot && (
        <TurnMarks session={line.session} turn={turn} tabIndex={common.tabIndex} />
      )}
      <span class="turn-actions">
        <Button
          {...common}
          icon="branch"
          label="Fork here"
          shortcut="f"
          onClick={() => attempt(forkAt(line, turn))}
        >
          Fork
        </Button>
        {!turn.tombstone && (
          <Button
            {...common}
            icon="edit"
            label="Edit"
            shortcut="e"
            onClick={() => showEditor(line.info, turn)}
          >
            Edit
          </Button>
        )}
        <Button
          {...common}
          icon="code"
          label="Raw payload"
          shortcut="r"
          onClick={() => showPayload(line.session, turn)}
        >
          Raw
        </Button>
        {turn.id !== line.info.headId && (
          <Button
            {...common}
            icon="rewind"
            label="Rewind the context to here"
            shortcut="w"
            onClick={() => attempt(rewindTo(line, turn))}
          />
        )}
        {turn.tombstone ? (
          <Button
            {...common}
            icon="result"
            label="Restore"
            onClick={() => attempt(restoreTurn(line, turn))}
          >
            Restore
          </Button>
        ) : (
          <Button
            {...common}
            icon="hide"
            label="Hide in every context"
            onClick={() => attempt(hideTurn(line, turn))}
          />
        )}
      </span>
    </>
  );
}

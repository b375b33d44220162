import type { Problem } from 'offshoot';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { amendImageRoute } from '../app/navigation.ts';
import { recoverShownImage } from '../app/recovery.tsx';
import { printable } from '../files/paths.ts';
import { Button } from '../ui/button.tsx';
import { ErrorText } from '../ui/error-text.tsx';
import { count, formatNumber, messageOf } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { runTask } from '../ui/tasks.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import { VirtualList } from '../ui/virtual-list/virtual-list.tsx';
import type { ImageSession } from './image-session.ts';

/** Checks the image as soon as it is shown, and stops if the user goes elsewhere. */
export function VerifyTab({ session }: { session: ImageSession }): VNode {
  const [run, setRun] = useState(0);
  const { value } = useAsync(
    async (left) => {
      const outcome = await runTask(`Verifying ${session.name}`, ({ signal, onProgress }) =>
        session.image.verify({ signal: AbortSignal.any([signal, left]), onProgress }),
      ).then(
        (report) => ({ report, failure: undefined }),
        (error: unknown) => ({ report: undefined, failure: messageOf(error) }),
      );
      return { run, ...outcome };
    },
    [session, run],
  );
  if (value?.run !== run) return <p class="pane-note">Checking everything in the image…</p>;

  const { report, failure } = value;
  const atOpening = session.info.value.problems;
  const problems = [
    ...new Map(
      [...atOpening, ...(report?.problems ?? [])].map((each) => [each.message, each]),
    ).values(),
  ];
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  const warnings = problems.length - errors;
  const recover = async (): Promise<void> => {
    // What a TCOW image holds in memory would be missing from the copy.
    if (session.isUnflushed) await session.image.flush();
    await recoverShownImage(session.name, session.dropped !== undefined);
  };
  return (
    <>
      <Notice
        banner
        tone={errors > 0 ? 'danger' : report ? 'good' : 'warning'}
        actions={
          <div class="button-row">
            {errors > 0 && session.image.format !== 'tar' && (
              <Button onClick={() => attempt(recover())}>Recover</Button>
            )}
            <Button onClick={() => setRun(run + 1)}>Verify again</Button>
          </div>
        }
      >
        {failure ??
          (errors > 0
            ? `The image is damaged: ${count(errors, 'error')}.`
            : 'No damage was found.')}{' '}
        {warnings > 0 && `${count(warnings, 'warning')}.`}
      </Notice>
      <VirtualList
        count={problems.length}
        estimate={45}
        attributes={{ role: 'list', 'aria-label': 'Problems' }}
        renderRow={(index) => problems[index] && <ProblemRow {...problems[index]} />}
      />
    </>
  );
}

function ProblemRow({ severity, message, offset, file }: Problem): VNode {
  return (
    <div class="problem" role="listitem">
      <span class={severity === 'error' ? 'badge danger' : 'badge warning'}>{severity}</span>
      <p>
        <ErrorText text={printable(message.replaceAll('\n', ' '))} />
      </p>
      {offset !== undefined && !file.endsWith('-wal') && (
        <Button onClick={() => amendImageRoute({ tab: 'bytes', offset })}>
          Byte {formatNumber(offset)}
        </Button>
      )}
    </div>
  );
}

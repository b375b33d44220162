import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { amendRoute, goTo, route } from '../app/navigation.ts';
import { writableContext } from '../conversation/turn-actions.ts';
import type { Line } from '../conversation/line.ts';
import { withoutTerminalCodes } from '../messages/code-block.tsx';
import { Button } from '../ui/button.tsx';
import { reportFailure } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import { handleKey } from '../ui/use-shortcuts.ts';
import { recentRuns, runCommand } from './run-command.ts';

const SHOWN_LENGTH = 10_000;

// A context's first turn makes the pane anew, which must not disturb the typing.
const typed = signal('');
let takesFocus = true;

/** A shell on the context's files. Its scrollback is read from the turns, so it forks with them. */
export function TerminalPane({ line }: { line: Line }): VNode {
  const { value: runs = [] } = useAsync(
    async () => (line.place.tip ? [] : recentRuns(line.context)),
    [line],
  );
  const text = typed.value;
  const [running, setRunning] = useState<{ command: string; controller: AbortController }>();
  const stepsBack = useRef(0);
  const field = useRef<HTMLInputElement>(null);
  const scrollback = useRef<HTMLDivElement>(null);
  const cwd = runs.at(-1)?.nextCwd ?? '/';
  useLayoutEffect(() => {
    const input = field.current;
    if (takesFocus) input?.focus();
    return () => void (takesFocus = document.activeElement === input || !route.peek().terminal);
  }, []);
  useLayoutEffect(() => scrollback.current?.scrollTo({ top: 1e9 }), [runs, running]);

  const run = async (command: string, signal: AbortSignal): Promise<void> => {
    const context = await writableContext(line);
    const turn = await runCommand(line.session.workspace, context, command, signal);
    const { workspace, context: shown } = route.peek();
    if (workspace === line.session.name && shown === line.info.id)
      goTo({ context: context.id, turn: turn.id }, 'replace');
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    if (running || text.trim() === '') return;
    const controller = new AbortController();
    stepsBack.current = 0;
    typed.value = '';
    setRunning({ command: text, controller });
    void run(text, controller.signal)
      .catch(reportFailure)
      .finally(() => setRunning(undefined));
  };
  const recall = (by: number): void => {
    stepsBack.current = Math.max(0, Math.min(runs.length, stepsBack.current + by));
    typed.value = runs[runs.length - stepsBack.current]?.command ?? '';
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey && event.key === 'c') running?.controller.abort();
    handleKey(event, {
      ArrowUp: () => recall(1),
      ArrowDown: () => recall(-1),
      Escape: () => field.current?.blur(),
    });
  };
  return (
    <>
      <div ref={scrollback} class="scrollback mono" role="log" aria-label="Output" tabIndex={0}>
        {runs.length === 0 && (
          <p class="muted">
            A simulated bash on this context’s files, with no network. Each command becomes a turn.
            Try “echo hello &gt; note.txt”, then fork an earlier turn and run “ls”.
          </p>
        )}
        {runs.map(({ command, cwd: from, output, exitCode }, index) => (
          <pre key={index}>
            <b>{from} $</b> {command}
            {'\n'}
            <samp>{withoutTerminalCodes(output.slice(0, SHOWN_LENGTH))}</samp>
            {output.length > SHOWN_LENGTH && <span class="muted">… The turn has the rest. </span>}
            {exitCode !== 0 && <span class="badge danger">exit {exitCode}</span>}
          </pre>
        ))}
        {running && (
          <pre>
            <b>{cwd} $</b> {running.command}
          </pre>
        )}
      </div>
      <form class="prompt mono" aria-busy={!!running} onSubmit={submit}>
        <b class="truncate">{cwd} $</b>
        <input
          ref={field}
          aria-label="Command"
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          value={text}
          onInput={(event) => (typed.value = event.currentTarget.value)}
          onKeyDown={onKeyDown}
        />
        {running && <Button onClick={() => running.controller.abort()}>Stop</Button>}
        <Button
          icon="close"
          label="Close the terminal"
          shortcut="`"
          onClick={() => amendRoute({ terminal: undefined }, 'replace')}
        />
      </form>
    </>
  );
}

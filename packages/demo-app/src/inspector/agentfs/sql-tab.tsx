import { signal } from '@preact/signals';
import type { QueryResult, QueryValue } from 'offshoot';
import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Button } from '../../ui/button.tsx';
import { submitOnControlEnter } from '../../ui/dialog.tsx';
import { count, formatDuration, messageOf } from '../../ui/format.ts';
import { Notice } from '../../ui/notice.tsx';
import { isCancellation } from '../../ui/toasts.tsx';
import type { ImageSession } from '../image-session.ts';

const MAX_CELL_LENGTH = 500;
const SHOWN_BLOB_BYTES = 16;

/** Outlives the tab, so that looking elsewhere loses nothing that was typed. */
const statement = signal('SELECT name, sql FROM sqlite_schema');

type Outcome = { result: QueryResult; ms: number } | { error: unknown };

/** A console for statements that only read. */
export function SqlTab({ session }: { session: ImageSession }): VNode {
  const info = session.info.value;
  const [running, setRunning] = useState<AbortController>();
  const [outcome, setOutcome] = useState<Outcome>();
  useLayoutEffect(() => () => running?.abort(), [running]);
  const run = (sql: string): void => {
    if (running) return;
    const [controller, start] = [new AbortController(), performance.now()];
    statement.value = sql;
    setRunning(controller);
    void session.image
      .query(sql, { signal: controller.signal })
      .then(
        (result) => setOutcome({ result, ms: performance.now() - start }),
        (error: unknown) => setOutcome({ error }),
      )
      .finally(() => setRunning(undefined));
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    run(statement.peek());
  };
  return (
    <>
      <form class="sql-form" onSubmit={submit} onKeyDown={submitOnControlEnter}>
        <textarea
          class="mono"
          aria-label="SQL"
          rows={3}
          spellcheck={false}
          value={statement.value}
          onInput={(event) => (statement.value = event.currentTarget.value)}
        />
        <div class="button-row">
          <Button type="submit" look="primary" label="Run" shortcut="Ctrl+Enter">
            {running ? 'Running…' : 'Run'}
          </Button>
          <Button disabled={!running} onClick={() => running?.abort()}>
            Cancel
          </Button>
          <span class="segments">
            {info.format === 'agentfs' &&
              info.tables.map((table) => (
                <Button
                  key={table}
                  look="quiet"
                  onClick={() => run(`SELECT * FROM "${table.replaceAll('"', '""')}"`)}
                >
                  {table}
                </Button>
              ))}
          </span>
        </div>
      </form>
      {!outcome ? (
        <p class="pane-note">One statement at a time. Any that would write is refused.</p>
      ) : 'error' in outcome ? (
        <Notice banner tone={isCancellation(outcome.error) ? 'warning' : 'danger'}>
          {isCancellation(outcome.error) ? 'The query was cancelled.' : messageOf(outcome.error)}
        </Notice>
      ) : (
        <Rows {...outcome} />
      )}
    </>
  );
}

function cellText(value: QueryValue): string {
  if (!(value instanceof Uint8Array))
    return value === null ? 'NULL' : String(value).slice(0, MAX_CELL_LENGTH);
  const hex = Array.from(value.subarray(0, SHOWN_BLOB_BYTES), (byte) =>
    byte.toString(16).padStart(2, '0'),
  );
  return `x'${hex.join('')}${value.length > SHOWN_BLOB_BYTES ? '…' : ''}' (${count(value.length, 'byte')})`;
}

function Rows({
  result: { columns, rows, truncated },
  ms,
}: {
  result: QueryResult;
  ms: number;
}): VNode {
  return (
    <>
      <div class="sql-rows" tabIndex={0}>
        <table class="data-table mono" aria-label="Result">
          <thead>
            <tr>
              {columns.map((name, at) => (
                <th key={at}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                {row.map((value, at) => (
                  <td key={at} class={value === null ? 'muted' : undefined} title={cellText(value)}>
                    {cellText(value)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <p class="bar tool-bar hex-pages muted" role="status">
        {truncated && 'The first '}
        {count(rows.length, 'row')}, in {formatDuration(ms)}
      </p>
    </>
  );
}

import './tool-log.css';
import type { ToolCall, ToolCallStats, ToolsApi } from 'offshoot';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { printable } from '../files/paths.ts';
import { TextView } from '../files/text-view.tsx';
import { jsonText } from '../messages/json-text.ts';
import { Button, Segments } from '../ui/button.tsx';
import { formatDuration, formatNumber, formatTime } from '../ui/format.ts';
import { ListBox } from '../ui/list-box.tsx';
import { Notice } from '../ui/notice.tsx';
import { Pending, Split } from '../ui/split.tsx';
import { useAsync } from '../ui/use-async.ts';

const PAGE_CALLS = 1000;
const STATUSES = [
  [undefined, 'All'],
  ['error', 'Failed'],
  ['pending', 'Unfinished'],
] as const;

interface ToolLogProps {
  tools: ToolsApi;
  revision: unknown;
  selectedId?: number;
  onSelect: (call: ToolCall) => void;
}

const endOf = (call: ToolCall): number => call.completedAtMs ?? call.startedAtMs;
const durationOf = (call: ToolCall): string =>
  call.status === 'pending' ? 'unfinished' : formatDuration(endOf(call) - call.startedAtMs);

/** Statistics for each tool, and the calls on one time axis, newest first. */
export function ToolLog({ tools, revision, selectedId, onSelect }: ToolLogProps): VNode {
  const [name, setName] = useState<string>();
  const [status, setStatus] = useState<ToolCall['status']>();
  const [limit, setLimit] = useState(PAGE_CALLS);
  const { value, error } = useAsync(
    () => Promise.all([tools.getStats(), tools.list({ name, status, limit })]),
    [tools, revision, name, status, limit],
  );
  if (!value) return <Pending error={error} />;
  const [stats, calls] = value;
  const start = calls.reduce((least, call) => Math.min(least, call.startedAtMs), Infinity);
  const span = calls.reduce((most, call) => Math.max(most, endOf(call) - start), 1);
  const index = Math.max(
    0,
    calls.findIndex(({ id }) => id === selectedId),
  );
  const percent = (ms: number): string => `${(100 * ms) / span}%`;
  const list = (
    <>
      <Statistics
        stats={stats}
        name={name}
        onChoose={(next) => setName(next === name ? undefined : next)}
      />
      <div class="bar tool-bar entry-facts">
        <Segments label="Status" options={STATUSES} value={status} onChange={setStatus} />
        {calls.length === limit && (
          <Button onClick={() => setLimit(limit * 4)}>Load earlier calls</Button>
        )}
        {calls.length > 0 && (
          <span class="muted">
            {formatDuration(span)} from {formatTime(start)}
          </span>
        )}
      </div>
      {calls.length === 0 && <p class="pane-note">No tool calls.</p>}
      <ListBox
        label="Tool calls"
        items={calls}
        rowHeight={28}
        selected={index}
        onChoose={onSelect}
        renderItem={(call) => (
          <>
            <span class="truncate call-name">
              {printable(call.name)}{' '}
              {call.status === 'error' && <span class="badge danger">failed</span>}
            </span>
            <span class="call-track">
              <span
                data-status={call.status}
                style={{
                  left: percent(call.startedAtMs - start),
                  width: percent(endOf(call) - call.startedAtMs),
                }}
              />
            </span>
            <small class="call-duration">{durationOf(call)}</small>
          </>
        )}
      />
    </>
  );
  return (
    <Split wide list={list}>
      {calls[index] && <CallView call={calls[index]} />}
    </Split>
  );
}

function Statistics(props: {
  stats: ToolCallStats[];
  name?: string;
  onChoose: (name: string) => void;
}): VNode {
  return (
    <div class="tool-statistics">
      <table class="data-table" aria-label="Statistics">
        <thead>
          <tr>
            <th>Tool</th>
            <th class="number">Calls</th>
            <th class="number">Failed</th>
            <th class="number">Average</th>
          </tr>
        </thead>
        <tbody>
          {props.stats.map(({ name, total_calls, failed, avg_duration_ms }) => (
            <tr key={name}>
              <td>
                <Button
                  look="quiet"
                  pressed={name === props.name}
                  onClick={() => props.onChoose(name)}
                >
                  {printable(name)}
                </Button>
              </td>
              <td class="number">{formatNumber(total_calls)}</td>
              <td class="number">{formatNumber(failed)}</td>
              <td class="number">{formatDuration(avg_duration_ms)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function CallView({ call }: { call: ToolCall }): VNode {
  const { id, name, parameters, result, error, contextId, turnId } = call;
  return (
    <>
      <header class="bar tool-bar">
        <h3 class="truncate">
          {printable(name)} <span class="muted">#{id}</span>
        </h3>
        <span class="muted">{formatTime(call.startedAtMs)}</span>
      </header>
      {error !== undefined && (
        <Notice banner tone="danger">
          {error.slice(0, 1000)}
        </Notice>
      )}
      {call.interrupted && (
        <Notice banner tone="warning">
          This call was cut off before it completed.
        </Notice>
      )}
      <TextView
        key={id}
        text={jsonText({ parameters, result, error, contextId, turnId })}
        language="json"
      />
    </>
  );
}

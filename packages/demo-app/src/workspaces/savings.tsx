import type { StoreInfo } from 'offshoot';
import type { VNode } from 'preact';
import { formatBytes } from '../ui/format.ts';

export function savedPercent(before: number, after: number): string {
  return `${before > after ? Math.floor((100 * (before - after)) / before) : 0}%`;
}

/** What deduplication and compression each took off the payloads. */
export function Savings({ info }: { info: StoreInfo }): VNode {
  const { payloadBytes, uniqueBytes, storedBytes } = info;
  const stages = [
    { name: 'Payloads', bytes: payloadBytes },
    { name: 'Deduplicated', bytes: uniqueBytes, before: payloadBytes },
    { name: 'Compressed', bytes: storedBytes, before: uniqueBytes },
  ];
  const most = Math.max(1, ...stages.map(({ bytes }) => bytes));
  return (
    <div class="savings">
      {stages.map(({ name, bytes, before }) => (
        <div key={name}>
          <span>{name}</span>
          <span class="meter">
            <span style={{ width: `${(100 * bytes) / most}%` }} />
          </span>
          <span>{formatBytes(bytes)}</span>
          <span class="muted">
            {before !== undefined && `saves ${savedPercent(before, bytes)}`}
          </span>
        </div>
      ))}
    </div>
  );
}

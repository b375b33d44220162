import './change-mark.css';
import type { FileChange } from 'offshoot';
import type { VNode } from 'preact';
import { formatNumber } from '../ui/format.ts';

type Kind = FileChange['kind'];

const SIGNS: Record<Kind, string> = { added: '+', changed: '~', deleted: '−' };

export function ChangeMark({ kind, amount }: { kind: Kind; amount?: number }): VNode {
  const label = amount === undefined ? kind : `${formatNumber(amount)} ${kind}`;
  return (
    <span class="change-mark" data-kind={kind} role="img" aria-label={label} title={label}>
      {SIGNS[kind]}
      {amount !== undefined && formatNumber(amount)}
    </span>
  );
}

/** Folders that come and go with their files would only double the list. */
export function withoutImpliedFolders(changes: readonly FileChange[]): FileChange[] {
  const parents = new Set(changes.map(({ path }) => path.slice(0, path.lastIndexOf('/'))));
  return changes.filter(
    ({ path, kind, before, after }) =>
      kind === 'changed' || (after ?? before)?.type !== 'directory' || !parents.has(path),
  );
}

export function ChangeCounts({ changes }: { changes: readonly FileChange[] }): VNode {
  return (
    <span class="change-counts">
      {(['added', 'changed', 'deleted'] as const).map((kind) => {
        const amount = changes.filter((change) => change.kind === kind).length;
        return amount > 0 && <ChangeMark key={kind} kind={kind} amount={amount} />;
      })}
    </span>
  );
}

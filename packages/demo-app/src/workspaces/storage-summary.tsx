import './storage-summary.css';
import { storageStatus } from 'offshoot/opfs';
import type { VNode } from 'preact';
import { formatBytes } from '../ui/format.ts';
import { Icon } from '../ui/icon.tsx';
import { useAsync } from '../ui/use-async.ts';
import { wasPersistenceAsked } from './persistence.ts';
import { isRemote } from './remote.ts';
import { savedPercent } from './savings.tsx';
import type { Session } from './session.ts';
import { showStorage } from './storage-dialog.tsx';

/** The foot of a list: a workspace's savings, and whether the browser may evict what it stores. */
export function StorageSummary({ session }: { session?: Session }): VNode {
  const info = session?.info.value;
  const isInBrowser = !session || (info?.persistent && !isRemote(session.name));
  return (
    <button type="button" class="storage-summary" title="Storage" onClick={showStorage}>
      {info && (
        <span>
          <Icon name="database" />
          <span class="truncate">{formatBytes(info.storedBytes)} of payloads</span>
          <strong class="push-right">
            {savedPercent(info.payloadBytes, info.storedBytes)} saved
          </strong>
        </span>
      )}
      {isInBrowser && <Eviction />}
    </button>
  );
}

function Eviction(): VNode {
  const { value: status } = useAsync(storageStatus, [wasPersistenceAsked.value]);
  if (!status) return <span>Storage</span>;
  return (
    <span class={status.persisted ? undefined : 'evictable'}>
      <Icon name={status.persisted ? 'check' : 'alert'} />
      {status.persisted ? 'The browser keeps this data' : 'The browser may erase this data'}
    </span>
  );
}

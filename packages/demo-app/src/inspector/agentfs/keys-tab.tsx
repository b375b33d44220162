import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { amendImageRoute, imageRoute } from '../../app/navigation.ts';
import { printable } from '../../files/paths.ts';
import { TextView } from '../../files/text-view.tsx';
import { jsonText } from '../../messages/json-text.ts';
import { Button } from '../../ui/button.tsx';
import { formatTime, formatWhen } from '../../ui/format.ts';
import { ListBox } from '../../ui/list-box.tsx';
import { Pending, Split } from '../../ui/split.tsx';
import { useAsync } from '../../ui/use-async.ts';
import type { ImageSession } from '../image-session.ts';

const PAGE_KEYS = 1000;

export function KeysTab({ session }: { session: ImageSession }): VNode {
  const { search = '', item } = imageRoute.value;
  const [limit, setLimit] = useState(PAGE_KEYS);
  const { value: records, error } = useAsync(
    () => session.image.kv.entries({ prefix: search, limit }),
    [session, search, limit, session.revision.value],
  );
  const index = Math.max(0, records?.findIndex(({ key }) => key === item) ?? 0);
  const record = records?.[index];
  const list = (
    <>
      <div class="bar tool-bar">
        <input
          type="search"
          aria-label="Keys that start with"
          placeholder="Keys that start with"
          value={search}
          onInput={(event) => amendImageRoute({ search: event.currentTarget.value }, 'replace')}
        />
        {records?.length === limit && (
          <Button onClick={() => setLimit(limit * 4)}>Load more</Button>
        )}
      </div>
      {!records && <Pending error={error} />}
      {records?.length === 0 && <p class="pane-note">No keys.</p>}
      <ListBox
        label="Keys"
        items={records ?? []}
        rowHeight={28}
        selected={index}
        onChoose={({ key }) => amendImageRoute({ item: key }, 'replace')}
        renderItem={({ key, value, updated_at }) => (
          <>
            <span class="truncate cell">{printable(key)}</span>
            <code class="truncate muted wide-cell">{jsonText(value).slice(0, 200)}</code>
            <small>{formatWhen(updated_at * 1000)}</small>
          </>
        )}
      />
    </>
  );
  return (
    <Split wide list={list}>
      {record && (
        <>
          <header class="bar tool-bar">
            <h3 class="truncate">{printable(record.key)}</h3>
            <span class="muted" title={`Created ${formatTime(record.created_at * 1000)}`}>
              {formatTime(record.updated_at * 1000)}
            </span>
          </header>
          <TextView key={record.key} text={jsonText(record.value)} language="json" />
        </>
      )}
    </Split>
  );
}

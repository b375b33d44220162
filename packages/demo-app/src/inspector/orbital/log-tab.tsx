import type { LogEntry } from 'offshoot';
import type { VNode } from 'preact';
import { amendImageRoute, imageRoute } from '../../app/navigation.ts';
import { printable } from '../../files/paths.ts';
import { CodeBlock } from '../../messages/code-block.tsx';
import { jsonText } from '../../messages/json-text.ts';
import { Button } from '../../ui/button.tsx';
import { formatNumber, formatTime } from '../../ui/format.ts';
import { ListBox } from '../../ui/list-box.tsx';
import { Pending, Split } from '../../ui/split.tsx';
import { useAsync } from '../../ui/use-async.ts';
import type { ImageSession } from '../image-session.ts';
import { Facts } from '../summary.tsx';

const PAGE_ENTRIES = 500;

/** The hash-chained log, a page at a time. It opens at the newest entry. */
export function LogTab({ session }: { session: ImageSession }): VNode {
  const info = session.info.value;
  const [first, last] =
    info.format === 'orbital' ? [info.firstSequence, info.lastSequence] : [0, 0];
  const asked = Number(imageRoute.value.item);
  const sequence = asked >= first && asked <= last ? asked : last;
  const start = sequence - ((sequence - first) % PAGE_ENTRIES);
  const end = Math.min(last, start + PAGE_ENTRIES - 1);
  const { value: entries, error } = useAsync(
    () => session.image.log({ from: start, limit: PAGE_ENTRIES }),
    [session, start, session.revision.value],
  );
  if (!entries) return <Pending error={error} />;
  const select = (next: number): void => amendImageRoute({ item: String(next) }, 'replace');
  const index = entries.findIndex((entry) => entry.sequence === sequence);
  const list = (
    <>
      <ListBox
        label="Log"
        items={entries}
        rowHeight={26}
        selected={index}
        onChoose={(entry) => select(entry.sequence)}
        renderItem={(entry) => (
          <>
            <small class="sequence">{entry.sequence}</small>
            <span class="truncate cell">{entry.type}</span>
            <span class="truncate muted wide-cell">
              {printable(entry.path ?? entry.branch ?? '')}
            </span>
            <small class="mono">{entry.hash.slice(0, 8)}</small>
          </>
        )}
      />
      <div class="bar tool-bar hex-pages">
        <span class="muted">
          Entries {formatNumber(start)}–{formatNumber(end)} of {formatNumber(last)}
        </span>
        <Button
          class="push-right"
          icon="left"
          label="Earlier entries"
          disabled={start === first}
          onClick={() => select(start - 1)}
        />
        <Button
          icon="right"
          label="Later entries"
          disabled={end === last}
          onClick={() => select(end + 1)}
        />
      </div>
    </>
  );
  return (
    <Split wide list={list}>
      {entries[index] && <EntryView entry={entries[index]} />}
    </Split>
  );
}

function EntryView({ entry }: { entry: LogEntry }): VNode {
  return (
    <>
      <header class="bar tool-bar">
        <h3 class="truncate">{entry.type}</h3>
        <Button
          look="quiet"
          onClick={() => amendImageRoute({ tab: 'bytes', offset: entry.offset })}
        >
          Byte {formatNumber(entry.offset)}
        </Button>
      </header>
      <div class="sheet">
        <Facts
          facts={[
            ['Time', formatTime(entry.time)],
            ['Commit', `From entry ${formatNumber(entry.commit)}`],
            ['Hash', entry.hash],
            ['Previous', entry.previousHash],
            ['Payload', entry.payloadHash],
          ]}
        />
        <CodeBlock text={jsonText(entry.payload)} />
      </div>
    </>
  );
}

import type { Patch, Turn, Workspace } from 'offshoot';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CodeBlock, copyText } from '../messages/code-block.tsx';
import { jsonText } from '../messages/json-text.ts';
import { Button, Segments } from '../ui/button.tsx';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import { download } from '../ui/download.ts';
import { count, formatWhen, hexDump, messageOf } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { useAsync } from '../ui/use-async.ts';
import { savedPercent } from '../workspaces/savings.tsx';
import type { Session } from '../workspaces/session.ts';

const CODECS = ['Raw bytes', 'MessagePack', 'CBOR', 'JSON'];
const VIEWS = [
  ['value', 'Value'],
  ['bytes', 'Bytes'],
] as const;
const MAX_TEXT_LENGTH = 200_000;
const MAX_DUMPED_BYTES = 16_384;

export function showPayload({ workspace }: Session, turn: Turn): void {
  openDialog((close) => (
    <Dialog title={`Raw payload of turn ${turn.depth + 1}`} wide onClose={close}>
      <Versions workspace={workspace} latest={turn} />
    </Dialog>
  ));
}

function Versions({ workspace, latest }: { workspace: Workspace; latest: Turn }): VNode {
  const [asOf, setAsOf] = useState(latest.patchSeq ?? 0);
  const { value: patches = [] } = useAsync(() => workspace.patches(latest.id), []);
  const { value: turn, error } = useAsync(() => workspace.turn(latest.id, { asOf }), [asOf]);
  const nameOf = ({ hash, createdAt }: Patch): string =>
    `${hash ? 'Patch' : 'Tombstone'}, ${formatWhen(createdAt)}`;
  const versions = [
    [0, 'Original'] as const,
    ...patches.map((patch) => [patch.seq, nameOf(patch)] as const),
  ];
  return (
    <>
      {patches.length > 0 && (
        <Segments label="Version" options={versions} value={asOf} onChange={setAsOf} />
      )}
      {error !== undefined && <Notice tone="danger">{messageOf(error)}</Notice>}
      {turn?.tombstone && (
        <p class="muted">A tombstone has no payload. Choose an earlier version.</p>
      )}
      {turn && !turn.tombstone && <Payload key={turn.hash} workspace={workspace} turn={turn} />}
    </>
  );
}

function Payload({ workspace, turn }: { workspace: Workspace; turn: Turn }): VNode {
  const { id, hash, size } = turn;
  const [view, setView] = useState<'value' | 'bytes'>(
    turn.value instanceof Uint8Array ? 'bytes' : 'value',
  );
  const { value: [stored, bytes, holders] = [], error } = useAsync(
    () => Promise.all([workspace.blobInfo(hash), workspace.blob(hash), workspace.contextsWith(id)]),
    [],
  );
  const text =
    view === 'value'
      ? jsonText(turn.value)
      : hexDump(bytes?.subarray(0, MAX_DUMPED_BYTES) ?? new Uint8Array());
  const isCut = view === 'value' ? text.length > MAX_TEXT_LENGTH : size > MAX_DUMPED_BYTES;
  return (
    <>
      <dl class="facts">
        <dt>BLAKE3</dt>
        <dd class="mono">{hash}</dd>
        <dt>Size</dt>
        <dd>
          {count(size, 'byte')} of {CODECS[turn.codec] ?? `codec ${turn.codec}`}
        </dd>
        <dt>Stored</dt>
        <dd>
          {stored &&
            `${count(stored.storedSize, 'byte')}, ${stored.compression === 'zstd' ? `with zstd, which saves ${savedPercent(size, stored.storedSize)}` : 'uncompressed'}`}
        </dd>
        <dt>Turn</dt>
        <dd>
          Id {id}, {turn.parentId ? `parent ${turn.parentId}` : 'a root'}, depth {turn.depth}
          {holders && `, in ${count(holders.length, 'context')}`}
        </dd>
        <dt>Type</dt>
        <dd>
          {turn.type}, version {turn.typeVersion}
        </dd>
        <dt>Added</dt>
        <dd>{new Date(turn.createdAt).toLocaleString()}</dd>
        {turn.filesRoot && (
          <>
            <dt>Files root</dt>
            <dd class="mono">{turn.filesRoot}</dd>
          </>
        )}
      </dl>
      {error !== undefined && <Notice tone="danger">{messageOf(error)}</Notice>}
      <div class="button-row">
        <Segments label="Show" options={VIEWS} value={view} onChange={setView} />
        <Button class="push-right" icon="copy" onClick={() => copyText(hash)}>
          Copy hash
        </Button>
        <Button
          icon="download"
          disabled={!bytes}
          onClick={() => bytes && download(`turn-${id}.bin`, bytes)}
        >
          Download
        </Button>
      </div>
      <CodeBlock
        text={text.slice(0, MAX_TEXT_LENGTH)}
        whole={text}
        language={view === 'value' ? 'json' : 'hexdump'}
      />
      {isCut && <p class="muted">This is only the start. The download has all of it.</p>}
    </>
  );
}

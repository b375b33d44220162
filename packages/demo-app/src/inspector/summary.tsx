import type { AnyImageInfo } from 'offshoot';
import { Fragment, type VNode } from 'preact';
import { FORMATS } from '../files/formats.ts';
import { printable } from '../files/paths.ts';
import { count, formatBytes, formatNumber, formatTime } from '../ui/format.ts';

type Fact = [name: string, value: string | undefined];

const KEYS_SHOWN_AS_FACTS = new Set(['ACTUAL_VERSION', 'CREATED']);

function ownFacts(info: AnyImageInfo): Fact[] {
  switch (info.format) {
    case 'tcow':
      return [
        ['Label', info.label],
        ['Layers', formatNumber(info.layers.length)],
        ['Compaction would free', formatBytes(info.reclaimableBytes)],
      ];
    case 'trivialfs':
      return [
        ['Label', info.label],
        ['UUID', info.uuid],
        ['Version', `${info.actualVersion}, readable by ${info.compatibleVersion}`],
        ['Created', formatTime(info.createdAt ?? 0)],
        ['Metadata', formatBytes(info.metadataBytes)],
        ['Free', formatBytes(info.freeBytes)],
        ['Hidden entries', formatNumber(info.hiddenEntries)],
        ...Object.entries(info.keys).filter(([key]) => !KEYS_SHOWN_AS_FACTS.has(key)),
      ];
    case 'agentfs':
      return [
        ['Schema', info.schemaVersion],
        ['Chunks', info.chunkSize ? count(info.chunkSize, 'byte') : 'Of any size'],
        ['Keys', formatNumber(info.keys)],
        ['Tool calls', formatNumber(info.toolCalls)],
        [
          'Pages',
          `${formatNumber(info.pages)} of ${count(info.pageSize, 'byte')}, ${formatNumber(info.freePages)} free`,
        ],
        ['Write-ahead log', info.walBytes > 0 ? formatBytes(info.walBytes) : undefined],
      ];
    case 'orbital':
      return [
        ['Blocks', `${formatNumber(info.usedBlocks)} used, ${formatNumber(info.freeBlocks)} free`],
        ['Objects', formatNumber(info.objects)],
        ['Snapshots', formatNumber(info.snapshots)],
        ['Branches', formatNumber(info.branches)],
        [
          'Log',
          `Entries ${formatNumber(info.firstSequence)} to ${formatNumber(info.lastSequence)}`,
        ],
      ];
    default:
      return [];
  }
}

export function Facts({ facts }: { facts: Fact[] }): VNode {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value)
        .map(([name, value = ''], index) => (
          <Fragment key={index}>
            <dt>{printable(name)}</dt>
            <dd>{printable(value)}</dd>
          </Fragment>
        ))}
    </dl>
  );
}

/** What an image says of itself. */
export function Summary({ info }: { info: AnyImageInfo }): VNode {
  const { name, about } = FORMATS[info.format];
  const holds = `${count(info.files, 'file')} and ${count(info.directories, 'folder')}, ${formatBytes(info.contentBytes)}`;
  return (
    <section class="sheet" aria-label="Summary">
      <h3>
        {name} <span class="muted">· {about}</span>
      </h3>
      <Facts facts={[['Size', formatBytes(info.sizeBytes)], ['Holds', holds], ...ownFacts(info)]} />
    </section>
  );
}

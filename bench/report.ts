import type { Result, TimeResult } from './result.ts';

const COLUMN_WIDTHS = [42, 8, 38, 14, 12, 6];

export function isMet(result: Result): boolean {
  if ('oursBytes' in result) return result.oursBytes < result.underBytes;
  const { oursMs, peer, target } = result;
  if ('underMs' in target) return oursMs < target.underMs;
  if (!peer) return false;
  if ('within' in target) return oursMs <= peer.ms * target.within;
  return oursMs * target.timesFaster <= peer.ms;
}

/** A Markdown table, so that the output can go into the docs as it is. */
export function tableHead(): string {
  const titles = line(['Work', 'Offshoot', 'Peer', 'Ratio', 'Target', 'Result']);
  return `${titles}\n${line(COLUMN_WIDTHS.map((width) => '-'.repeat(width)))}`;
}

export function tableLine(result: Result): string {
  const verdict = isMet(result) ? 'met' : 'MISSED';
  if ('oursBytes' in result) {
    return line([
      result.work,
      size(result.oursBytes),
      '',
      '',
      `under ${size(result.underBytes)}`,
      verdict,
    ]);
  }
  const { work, oursMs, peer } = result;
  return line([
    work,
    duration(oursMs),
    peer ? `${peer.name}, ${duration(peer.ms)}` : '',
    ...ratioAndTarget(result),
    verdict,
  ]);
}

function ratioAndTarget({ oursMs, peer, target }: TimeResult): [string, string] {
  if ('underMs' in target) return ['', `under ${target.underMs} ms`];
  const peerMs = peer?.ms ?? NaN;
  return 'within' in target
    ? [`${(oursMs / peerMs).toFixed(2)}× as long`, `within ${target.within}×`]
    : [`${(peerMs / oursMs).toFixed(2)}× as fast`, `${target.timesFaster}×`];
}

function duration(ms: number): string {
  return ms < 1 ? `${Math.round(ms * 1000)} µs` : `${ms.toFixed(ms < 10 ? 2 : 1)} ms`;
}

function size(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function line(cells: string[]): string {
  return `| ${cells.map((cell, column) => cell.padEnd(COLUMN_WIDTHS[column] ?? 0)).join(' | ')} |`;
}

import type { Findings } from '../base/findings.ts';
import { KIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import { readRange } from '../device/device.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { BLOCK_BYTES, END_MARKER_BYTES, isZeroBlock, paddedSize } from '../tar/header-block.ts';
import { isTar, readTar } from '../tar/read-tar.ts';
import { header } from './layout.ts';
import { timestamp, type LayerRecord } from './trailer.ts';

const SCANNED_BYTES = 64 * KIB;

/** Finds the layers of a file that has no trailer, by walking from one tar's end to the next. */
export function* scanLayers(device: ByteSource, findings: Findings): Steps<LayerRecord[]> {
  const records: LayerRecord[] = [];
  const add = (offset: number, end: number): void => {
    records.push({ offset, size: end - offset, digest: null, createdAt: timestamp(), label: '' });
  };
  if (hasEndMarker(device, header.size)) add(header.size, header.size + END_MARKER_BYTES);
  for (let at = yield* skipZeros(device, header.size); at < device.size;) {
    const end = yield* endOfTar(device, at);
    if (end !== undefined) add(at, end);
    else {
      const finding = isTar(device, at)
        ? `layer ${records.length} is cut short, and is left out.`
        : `the last ${device.size - at} bytes hold no whole layer, and are left out.`;
      findings.add('error', at, finding);
    }
    at = yield* skipZeros(device, end ?? device.size);
  }
  return records;
}

function hasEndMarker(device: ByteSource, at: number): boolean {
  const marker = readRange(device, at, END_MARKER_BYTES);
  return marker.length === END_MARKER_BYTES && isZeroBlock(marker);
}

function* endOfTar(device: ByteSource, start: number): Steps<number | undefined> {
  let end = start;
  for (const entry of readTar(device, { name: '', start, onProblem: () => undefined })) {
    // After a bad header the reader looks for a good one, and may find it in the next layer.
    const marker = yield* findEndMarker(device, end, entry.headerAt);
    if (marker !== undefined) return marker;
    end = entry.contentAt + paddedSize(entry.size);
    yield { phase: 'Looking for layers', done: end, total: device.size };
  }
  if (hasEndMarker(device, end)) return end + END_MARKER_BYTES;
  // A member that the reader refuses may come last. A cut one has no marker of its own after it.
  return isTar(device, end) ? undefined : yield* findEndMarker(device, end, device.size);
}

function* findEndMarker(device: ByteSource, from: number, to: number): Steps<number | undefined> {
  for (let at = from; at + END_MARKER_BYTES <= to; at += BLOCK_BYTES) {
    if (hasEndMarker(device, at)) return at + END_MARKER_BYTES;
    yield { phase: 'Looking for layers', done: at, total: device.size };
  }
  return undefined;
}

/** Passes the padding that tar programs add, and empty layers, which cannot be told from it. */
function* skipZeros(device: ByteSource, from: number): Steps<number> {
  for (let at = from; at < device.size; at += SCANNED_BYTES) {
    const index = readRange(device, at, SCANNED_BYTES).findIndex((byte) => byte !== 0);
    if (index >= 0) return at + index - (index % BLOCK_BYTES);
    yield { phase: 'Looking for layers', done: at, total: device.size };
  }
  return device.size;
}

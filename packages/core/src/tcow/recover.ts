import { toHex } from '../base/bytes.ts';
import { hasCode } from '../base/errors.ts';
import { Findings } from '../base/findings.ts';
import { quoted } from '../base/quoted.ts';
import type { Steps } from '../base/steps.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import type { Device } from '../device/device.ts';
import { endOf } from '../fs/byte-range.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { ByteRange, ImageRecoverReport } from '../fs/image.ts';
import { nameFromBytes } from '../fs/path.ts';
import { END_MARKER_BYTES, paddedSize } from '../tar/header-block.ts';
import { findTrailer } from './find-trailer.ts';
import { checkFileHeader, header } from './layout.ts';
import { pathOf, readMembers } from './members.ts';
import { scanLayers } from './scan-layers.ts';
import { scanRange } from './scan-range.ts';
import { Stack } from './stack.ts';
import { endOfLayers, timestamp, type LayerRecord, type Trailer } from './trailer.ts';
import { matchesDigest, mismatchOf } from './verify.ts';
import { writeImage } from './write-image.ts';

const TARGET = 'The target';

/** Copies the whole layers into an empty device, without the members that cannot be read. */
export function* recover(
  from: ByteSource,
  to: Device,
  name: string,
  codecs: Sha256Codecs,
): Steps<ImageRecoverReport> {
  checkFileHeader(from, name);
  const findings = new Findings(name);
  yield* writeImage(to, TARGET, copyLayers(from, to, name, codecs, findings));
  const stack = new Stack(TARGET);
  yield* stack.load(to);
  const files = [...stack.tree.slots.values()].filter(({ inode }) => inode.type !== 'directory');
  return { files: files.length, problems: findings.list() };
}

function* trailerOf(from: ByteSource, name: string, findings: Findings): Steps<Trailer> {
  try {
    const { trailer, problems } = yield* findTrailer(from, name);
    for (const problem of problems) findings.addProblem(problem);
    return trailer;
  } catch (error) {
    if (!hasCode(error, 'EFORMAT', 'ELIMIT')) throw error;
    const layers = yield* scanLayers(from, findings);
    const finding =
      'there is no valid trailer, so the layers have lost their digests, times and labels.';
    findings.add('error', endOfLayers(layers), finding);
    return { layers, lastModified: '', label: null };
  }
}

function* copyLayers(
  from: ByteSource,
  to: Device,
  name: string,
  codecs: Sha256Codecs,
  findings: Findings,
): Steps<Trailer> {
  const trailer = yield* trailerOf(from, name, findings);
  const layers: LayerRecord[] = [];
  const paths = new Set<string>();
  let offset = header.size;
  const copy = function* (record: LayerRecord, parts: ByteRange[]): Steps<void> {
    const hash = codecs.startSha256();
    let size = 0;
    const add = (piece: Uint8Array): void => {
      hash.update(piece);
      to.write(piece, offset + size);
      size += piece.length;
    };
    for (const part of parts) yield* scanRange(from, part, 'Copying', add);
    if (parts[0] !== record) add(new Uint8Array(paddedSize(size) - size + END_MARKER_BYTES));
    layers.push({ ...record, offset, size, digest: toHex(hash.digest()) });
    offset += size;
  };
  for (const [id, record] of trailer.layers.entries()) {
    if (yield* matchesDigest(from, record, codecs)) {
      yield* copy(record, yield* goodParts(from, record, `layer ${id}`, paths, findings));
    } else findings.add('error', record.offset, `${mismatchOf(id, record)} It is left out.`);
  }
  const lastModified = timestamp();
  const empty = { offset, size: 0, digest: null, createdAt: lastModified, label: '' };
  if (layers.length === 0) yield* copy(empty, []);
  return { ...trailer, layers, lastModified };
}

/** The layer itself if all of it is good, or else its good members. `paths` gathers their names. */
function* goodParts(
  from: ByteSource,
  record: LayerRecord,
  layerName: string,
  paths: Set<string>,
  findings: Findings,
): Steps<ByteRange[]> {
  const errors = findings.errors;
  const parts: ByteRange[] = [];
  for (const { path, type, entry } of readMembers(from, record, layerName, findings)) {
    const { headerAt: offset, contentAt, size } = entry;
    if (type === 'hardlink' && !paths.has(pathOf(nameFromBytes(entry.linkName)) ?? '')) {
      findings.add(
        'error',
        offset,
        `in ${layerName}, the hard link ${quoted(path)} has lost its file.`,
      );
      continue;
    }
    if (type === 'whiteout' || type === 'directory') paths.delete(path);
    else if (type !== 'opaque') paths.add(path);
    parts.push({ offset, size: Math.min(contentAt + paddedSize(size), endOf(record)) - offset });
    yield { phase: 'Looking for layers', done: offset, total: from.size };
  }
  return findings.errors === errors ? [record] : parts;
}

// Replaces a whole database as SQLite would, through its log, but in steps. After a crash at any
// point, any SQLite finds the old pages or the new.
import { viewOf } from '../../base/bytes.ts';
import { KIB, MIB } from '../../base/limits.ts';
import { MOVING } from '../../base/shared-job.ts';
import type { Steps } from '../../base/steps.ts';
import { readRange, type Device } from '../../device/device.ts';
import { shrink } from '../../device/shrink.ts';
import { addUp, FRAME, HEADER, MAGIC, VERSION, type Sum } from './log-format.ts';

/** A multiple of every page size. */
const PIECE_BYTES = 256 * KIB;
/** Flushing and shrinking by this much at a time keeps either from stalling other calls. */
const STRIDE_BYTES = 4 * MIB;

function setSum(view: DataView, at: number, sum: Sum): Sum {
  view.setInt32(at, sum[0]);
  view.setInt32(at + 4, sum[1]);
  return sum;
}

/** Commits every page of `source` to an empty log. */
export function* logPages(source: Device, pageSize: number, log: Device): Steps<void> {
  const header = new Uint8Array(HEADER.bytes);
  const salt = crypto.getRandomValues(header.subarray(HEADER.salt, HEADER.checksum));
  const fields = viewOf(header);
  fields.setUint32(0, MAGIC);
  fields.setUint32(HEADER.version, VERSION);
  fields.setUint32(HEADER.pageSize, pageSize);
  let sum = setSum(fields, HEADER.checksum, addUp([0, 0], fields, 0, HEADER.checksum, true));
  log.write(header, 0);
  // A commit behind a torn header would look like damage.
  log.flush();

  const [pages, frameBytes] = [source.size / pageSize, FRAME.bytes + pageSize];
  const frames = new Uint8Array((PIECE_BYTES / pageSize) * frameBytes);
  for (let page = 0; page < pages;) {
    yield { phase: 'Writing', done: page, total: pages };
    const at = HEADER.bytes + page * frameBytes;
    let length = 0;
    for (; page < pages && length < frames.length; length += frameBytes) {
      const frame = frames.subarray(length, length + frameBytes);
      const view = viewOf(frame);
      source.read(frame.subarray(FRAME.bytes), page * pageSize);
      view.setUint32(0, ++page);
      view.setUint32(FRAME.pagesAfterCommit, page === pages ? pages : 0);
      frame.set(salt, FRAME.salt);
      sum = addUp(addUp(sum, view, 0, FRAME.salt, true), view, FRAME.bytes, frameBytes, true);
      setSum(view, FRAME.checksum, sum);
    }
    log.write(frames.subarray(0, length), at);
    if (page === pages || (page * pageSize) % STRIDE_BYTES === 0) log.flush();
  }
}

/** The checkpoint of what `logPages` has committed. */
export function* overwrite(source: Device, main: Device): Steps<void> {
  for (let at = 0; at < source.size; at += PIECE_BYTES) {
    yield { phase: MOVING, done: at, total: source.size };
    if (at > 0 && at % STRIDE_BYTES === 0) main.flush();
    main.write(readRange(source, at, PIECE_BYTES), at);
  }
  yield* shrink(main, source.size, STRIDE_BYTES, MOVING);
}

export function emptyLog(log: Device): Steps<void> {
  return shrink(log, 0, STRIDE_BYTES, MOVING);
}

import { equalBytes, viewOf } from '../../base/bytes.ts';
import { problemAt, type Problem } from '../../base/problem.ts';
import type { Steps } from '../../base/steps.ts';
import { readRange, type Device } from '../../device/device.ts';
import { addUp, FRAME, HEADER, MAGIC, type Sum } from './log-format.ts';

/** In the database's own header, where 1 stands for 65,536. */
const PAGE_SIZE_AT = 16;

const sumAt = (view: DataView, at: number): Sum => [view.getInt32(at), view.getInt32(at + 4)];
const isSame = (x: Sum, y: Sum): boolean => x[0] === y[0] && x[1] === y[1];

export function isLog(log: Device): boolean {
  return log.size >= HEADER.bytes && (viewOf(readRange(log, 0, 4)).getUint32(0) & ~1) === MAGIC;
}

/** A crash tears the header only when the database has all the frames, and so the last commit's. */
function checkHeadless(log: Device, main: Device, file: string): Problem {
  const [high = 0, low = 0] = readRange(main, PAGE_SIZE_AT, 2);
  const pageSize = Math.max(512, (high << 8) | (low << 16));
  let [firstSalt, lastCommitAt]: [Sum?, number?] = [];
  for (
    let at = HEADER.bytes;
    at + FRAME.bytes + pageSize <= log.size;
    at += FRAME.bytes + pageSize
  ) {
    const frame = viewOf(readRange(log, at, FRAME.bytes));
    if (!isSame((firstSalt ??= sumAt(frame, FRAME.salt)), sumAt(frame, FRAME.salt))) break;
    if (frame.getUint32(FRAME.pagesAfterCommit) !== 0) lastCommitAt = at;
  }
  if (lastCommitAt !== undefined) {
    const frame = readRange(log, lastCommitAt, FRAME.bytes + pageSize);
    const pageAt = Math.max(0, viewOf(frame).getUint32(0) - 1) * pageSize;
    if (!equalBytes(readRange(main, pageAt, pageSize), frame.subarray(FRAME.bytes))) {
      return problemAt('error', file, 0, 'the header is damaged, which hides all the commits.');
    }
  }
  return problemAt('warning', file, 0, 'there is no valid header, so it is not used.');
}

/**
 * SQLite stops at the first bad frame of a `-wal` file and says nothing. This tells a torn tail,
 * which is a warning, from damage that has whole commits behind it, which is an error.
 */
export function* checkLog(log: Device, main: Device, file: string): Steps<Problem | undefined> {
  if (log.size === 0) return undefined;
  if (!isLog(log)) return checkHeadless(log, main, file);
  const header = viewOf(readRange(log, 0, HEADER.bytes));
  const little = header.getUint32(0) === MAGIC;
  const pageSize = header.getUint32(HEADER.pageSize);
  let sum = sumAt(header, HEADER.checksum);
  const isPageSize = pageSize >= 512 && pageSize <= 65_536 && (pageSize & (pageSize - 1)) === 0;
  if (!isPageSize || !isSame(sum, addUp([0, 0], header, 0, HEADER.checksum, little))) {
    return checkHeadless(log, main, file);
  }

  const bytes = new Uint8Array(FRAME.bytes + pageSize);
  const frame = viewOf(bytes);
  let committedEnd = HEADER.bytes;
  let badAt: number | undefined;
  let laterCommits = 0;
  let hasTail = false;
  for (let at = HEADER.bytes; at < log.size; at += bytes.length) {
    const count = log.read(bytes, at);
    // Frames with another salt are left over from before the last checkpoint.
    const isCurrent =
      count >= FRAME.checksum && isSame(sumAt(frame, FRAME.salt), sumAt(header, HEADER.salt));
    const expected = addUp(sum, frame, 0, FRAME.salt, little);
    sum = sumAt(frame, FRAME.checksum);
    const isWhole =
      isCurrent &&
      count === bytes.length &&
      isSame(sum, addUp(expected, frame, FRAME.bytes, bytes.length, little));
    const isCommit = isCurrent && frame.getUint32(FRAME.pagesAfterCommit) !== 0;
    if (!isWhole) badAt ??= at;
    hasTail ||= isCurrent;
    if (isCommit && badAt === undefined) [committedEnd, hasTail] = [at + bytes.length, false];
    // The first commit may end the very transaction that was torn. Only a second proves damage.
    else if (isCommit && (isWhole || at === badAt)) laterCommits++;
    yield { phase: 'Reading the log', done: at, total: log.size };
  }
  if (badAt !== undefined && laterCommits > 1) {
    const finding = `a frame is damaged, which hides the ${laterCommits} commits from there on.`;
    return problemAt('error', file, badAt, finding);
  }
  if (!hasTail) return undefined;
  return problemAt('warning', file, committedEnd, 'an unfinished transaction is left out.');
}

import { equalBytes } from '../../base/bytes.ts';
import type { Steps } from '../../base/steps.ts';
import { readRange } from '../../device/device.ts';
import type { Findings } from '../findings.ts';
import { SIGNATURE_BYTES } from '../storage/signature.ts';
import type { TableFiles } from '../storage/staged-file.ts';
import { headsCopySignature, type Contexts } from './contexts.ts';
import { headRecord } from './records.ts';
import { Scanner } from './scanner.ts';
import { checkId } from './turn-log.ts';
import type { TurnTree } from './turn-tree.ts';

const { size: RECORD_BYTES } = headRecord;

interface Load {
  files: TableFiles;
  tree: TurnTree;
  contexts: Contexts;
  findings: Findings;
  /** The turns before this row were accounted for when the index cache was written. */
  firstRow: number;
}

/** What the two files show when they are read side by side. */
interface Survey {
  /** The first place at which the table needed its copy. */
  restoredAt?: number;
  /** The first place at which neither file had a record, with whole ones after it. */
  lostAt?: number;
  /** Where the table's last whole record ends. */
  end: number;
  hasCopy: boolean;
  isCopyCurrent: boolean;
  /** The turns that records name and the log lacks, each with the place of such a record. */
  absentTurns: Map<number, number>;
  /** By row: 1 for the turns that records name. */
  named: Uint8Array;
}

/** Reads the head table from `from` on, taking from its copy whatever it has lost. */
export function* loadHeads(from: number, load: Load): Steps<void> {
  const { files, tree, contexts, findings } = load;
  const { heads, headsCopy } = files;
  const survey = yield* applyRecords(from, load);
  const { restoredAt, end, absentTurns } = survey;
  const lostAt = survey.lostAt ?? (end < heads.vouchedSize ? end : undefined);
  const isTableGone = end === 0 && tree.count > 0 && !survey.hasCopy;

  if (restoredAt !== undefined) {
    findings.mended(heads.name, restoredAt, `damaged from here; restored from ${headsCopy.name}.`);
  }
  for (const [turnId, at] of absentTurns) {
    const finding = `a context points at turn ${turnId}, which ${files.log.name} lacks`;
    if (absentTurns.size > 1 || turnId < tree.lastId)
      findings.damage(heads.name, at, `${finding}.`);
    else findings.warn(heads.name, at, `${finding}; it keeps its earlier head.`);
  }
  if (lostAt !== undefined || isTableGone) {
    const finding = `records are lost; put ${adoptLeaves(survey.named, load)} loose branches back into contexts.`;
    findings.mended(heads.name, lostAt ?? 0, finding);
  } else if (end < heads.size) {
    findings.warn(heads.name, end, `a torn tail of ${heads.size - end} bytes is left out.`);
  }
  // A lost turn cuts the turns above it off from their context.
  if (findings.hasDamage(files.log.name)) adoptLeaves(survey.named, load);
  const isWhole = (restoredAt ?? lostAt) === undefined && !isTableGone && absentTurns.size === 0;
  if (!isWhole) return contexts.rewrite();
  heads.cut(end);
  if (survey.isCopyCurrent && headsCopy.size === SIGNATURE_BYTES + end) return;
  headsCopy.cut(0);
  contexts.startCopy();
  headsCopy.append(readRange(heads, 0, end));
}

function* applyRecords(from: number, { files, tree, contexts, firstRow }: Load): Steps<Survey> {
  const { heads, headsCopy } = files;
  const [table, copy] = [new Scanner(heads), new Scanner(headsCopy)];
  let isCopyTrusted = headsCopySignature.starts(readRange(headsCopy, 0, SIGNATURE_BYTES));
  const survey: Survey = {
    end: from,
    hasCopy: isCopyTrusted,
    isCopyCurrent: isCopyTrusted,
    absentTurns: new Map(),
    named: new Uint8Array(tree.count + 1).fill(1, 0, firstRow),
  };
  const size = Math.max(heads.size, headsCopy.size - SIGNATURE_BYTES);
  for (let at = from; at + RECORD_BYTES <= size; at += RECORD_BYTES) {
    const progress = table.progress(at);
    if (progress) yield progress;
    let bytes = table.view(at, RECORD_BYTES);
    const twin = isCopyTrusted ? copy.view(SIGNATURE_BYTES + at, RECORD_BYTES) : undefined;
    if (bytes && headRecord.isIntact(bytes, 0)) {
      if (!twin || !equalBytes(twin, bytes)) {
        survey.isCopyCurrent = false;
        // Two whole records that differ: another program has replaced the table.
        if (twin && headRecord.isIntact(twin, 0)) isCopyTrusted = false;
      }
    } else if (twin && headRecord.isIntact(twin, 0)) {
      survey.restoredAt ??= at;
      bytes = twin;
    } else {
      continue;
    }
    if (at > survey.end) survey.lostAt ??= survey.end;
    survey.end = at + RECORD_BYTES;
    const record = headRecord.read(bytes, 0);
    checkId(record.contextId, heads.name, at);
    const head = tree.rowOf(record.headId);
    survey.named[head] = 1;
    if (head === 0 && record.headId !== 0) survey.absentTurns.set(record.headId, at);
    if (head > 0 || record.headId === 0 || !contexts.find(record.contextId))
      contexts.apply(record, head);
  }
  return survey;
}

/** Gives a context to each branch that no surviving record has named, and counts them. */
function adoptLeaves(named: Uint8Array, { tree, contexts }: Load): number {
  const byHead = new Map(contexts.all().map((state) => [state.head, state.id]));
  const hasChild = new Uint8Array(tree.count + 1);
  for (let row = 1; row <= tree.count; row++) hasChild[tree.parentOf(row)] = 1;
  let count = 0;
  for (let row = 1; row <= tree.count; row++) {
    const isLost = tree.idOf(row) === tree.idOf(row - 1);
    if (hasChild[row] || named[row] || isLost || tree.isKept(row)) continue;
    const parent = tree.parentOf(row);
    const contextId = (parent > 0 ? byHead.get(parent) : undefined) ?? contexts.highestId + 1;
    byHead.delete(parent);
    const time = contexts.find(contextId)?.updatedAt ?? Date.now();
    contexts.apply({ contextId, headId: tree.idOf(row), depth: 0, flags: 0, time }, row);
    count++;
  }
  return count;
}

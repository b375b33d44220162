import { ByteBuffer } from '../base/byte-buffer.ts';
import { equalBytes, fromHex, toHex } from '../base/bytes.ts';
import { hasCode } from '../base/errors.ts';
import { reportOf, type VerifyReport } from '../base/problem.ts';
import type { Steps } from '../base/steps.ts';
import type { Codecs } from '../codec/codecs.ts';
import { u64 } from '../codec/layout.ts';
import { Findings } from './findings.ts';
import type { TableFiles } from './storage/staged-file.ts';
import type { StoreState } from './store-state.ts';
import { unpack } from './tables/pack-record.ts';
import { scanPack } from './tables/pack-scan.ts';
import { logIndexRecord, packIndexRecord } from './tables/records.ts';
import { Scanner } from './tables/scanner.ts';
import { Tables } from './tables/tables.ts';
import { logOffsetOf } from './tables/turn-log.ts';

/** Reads every record and payload, with no help from the index cache. */
export function* verifyFiles(
  files: TableFiles,
  codecs: Codecs,
  findings: Findings,
): Steps<VerifyReport> {
  const tables = new Tables(files, codecs);
  yield* tables.load(findings);
  yield* checkPack(files, codecs, findings);
  yield* checkTurns(tables, findings);
  yield* checkLogIndex(tables, findings);
  return reportOf(findings.problems);
}

export function* verifyOpenStore(state: StoreState): Steps<VerifyReport> {
  const findings = new Findings('salvage');
  // These are mended in memory, which is what is checked here, but not yet on disk.
  if (state.storage.isUncommitted) findings.problems.push(...state.repairs);
  return yield* verifyFiles(state.freeze(), state.codecs, findings);
}

function* checkPack(
  { pack, packIndex }: TableFiles,
  codecs: Codecs,
  findings: Findings,
): Steps<void> {
  const entries = new Scanner(packIndex);
  const scratch = new ByteBuffer();
  let entryAt = 0;
  yield* scanPack(pack, 0, codecs, {
    record(header, at, record, isIntact) {
      const blob = `blob ${toHex(header.hash)}`;
      if (!isIntact) findings.damage(pack.name, at, `${blob} fails its checksum.`);
      else if (!unpack(record, scratch, codecs))
        findings.damage(pack.name, at, `${blob} does not match its hash.`);
      const entry = entries.view(entryAt, packIndexRecord.size);
      const expected = packIndexRecord.encode({ ...header, at, reserved: 0 });
      if (entry && !findings.hasDamage(pack.name) && !equalBytes(entry, expected)) {
        findings.warn(packIndex.name, entryAt, 'does not match the pack. Compaction rebuilds it.');
        entryAt = Infinity;
      }
      entryAt += packIndexRecord.size;
    },
    gap: (at, length) => findings.warn(pack.name, at, `${length} bytes belong to no blob.`),
  });
}

function* checkTurns(tables: Tables, findings: Findings): Steps<void> {
  const { log, tree, notes, files } = tables;
  for (let row = 1; row <= tree.count; row++) {
    yield { phase: 'Checking turns', done: row, total: tree.count };
    if (log.lostRows.has(row)) continue;
    const { id, hash, typeTag } = log.readUnchecked(row);
    const size = checkPayload(tables, hash, `turn ${id}`, logOffsetOf(row), findings);
    const type = log.meta.typeOf(row);
    const isTagged = u64.read(typeTag, 0) !== 0;
    const isMisnamed = type && isTagged && !equalBytes(type.tag, typeTag);
    if (isMisnamed || (type && size !== undefined && size !== log.meta.sizeOf(row))) {
      const finding = `the type or size that ${files.meta.name} gives for turn ${id} is wrong.`;
      findings.damage(files.log.name, logOffsetOf(row), finding);
    }
    for (const { seq, payload } of notes.patches.get(id) ?? []) {
      if (!payload) continue;
      checkPayload(
        tables,
        fromHex(payload.hash),
        `patch ${seq} of turn ${id}`,
        logOffsetOf(row),
        findings,
      );
    }
  }
}

function checkPayload(
  { blobs, files }: Tables,
  hash: Uint8Array,
  owner: string,
  at: number,
  findings: Findings,
): number | undefined {
  try {
    const size = blobs.header(hash)?.size;
    if (size !== undefined) return size;
  } catch (error) {
    if (!hasCode(error, 'ECORRUPT')) throw error;
  }
  findings.damage(files.log.name, at, `${files.pack.name} has no whole payload for ${owner}.`);
  return undefined;
}

function* checkLogIndex({ files, tree }: Tables, findings: Findings): Steps<void> {
  const scanner = new Scanner(files.logIndex);
  const seen = new Uint8Array(tree.count + 1);
  for (let at = 0; at < files.logIndex.size; at += logIndexRecord.size) {
    const progress = scanner.progress(at);
    if (progress) yield progress;
    const start = scanner.seek(at, logIndexRecord.size);
    const entry = logIndexRecord.read(scanner.bytes, start);
    const row = tree.rowOf(entry.id);
    if (entry.at !== logOffsetOf(row) || seen[row]) {
      findings.warn(files.logIndex.name, at, 'does not match the log. Compaction rebuilds it.');
      return;
    }
    seen[row] = 1;
  }
}

import { hasCode } from '../../base/errors.ts';
import { Findings } from '../../base/findings.ts';
import { problemAt } from '../../base/problem.ts';
import type { Progress, Steps } from '../../base/steps.ts';
import type { Device } from '../../device/device.ts';
import type { ImageRecoverReport } from '../../fs/image.ts';
import { entriesIn } from '../axiom/entries.ts';
import { positionAfter, type Frame } from '../axiom/frames.ts';
import { recordsIn } from '../axiom/log-tail.ts';
import { readWitness } from '../axiom/witness.ts';
import { ObjectIndex, type Kind } from '../content/object-index.ts';
import { Damage, orDamage } from '../damage.ts';
import { MAIN } from '../store/catalog.ts';
import { createComponents, type Components } from '../store/image-state.ts';
import type { Store } from '../store/store.ts';
import { readSuperblock } from '../store/superblock.ts';
import { totalsOf } from '../tree/totals.ts';
import { collect } from '../upkeep/collect.ts';
import { verifyImage } from '../upkeep/verify.ts';
import { LenientReplay } from './lenient-replay.ts';
import { Pruner } from './pruner.ts';
import { scanImage, type Remains } from './scan.ts';

const STEP_OBJECTS = 128;

/** Copies every intact object, replays what is left of the log, and cuts out what is missing. */
export function* recoverImage(
  from: Device,
  name: string,
  target: Store,
): Steps<ImageRecoverReport> {
  const { state } = target;
  const { codecs } = state.content;
  const source = createComponents(from, name, codecs, 0);
  const findings = new Findings(name);
  let formatError: Error | undefined;
  try {
    for (const problem of (yield* verifyImage(from, name, codecs)).problems)
      findings.addProblem(problem);
  } catch (error) {
    // The first block may be gone, magic number and all.
    if (!hasCode(error, 'EFORMAT')) throw error;
    formatError = error;
    findings.addProblem(problemAt('error', name, 0, 'both copies of the superblock are gone.'));
  }
  const found = formatError ?? orDamage(() => readSuperblock(from, name));
  const remains = yield* scanImage(
    source,
    found instanceof Error ? undefined : found.superblock.logId,
  );
  if (formatError && remains.frames.length + remains.checkpoints.length === 0) throw formatError;
  dropTornTail(source, remains);
  yield* copyObjects(source, remains, target);
  // The first checkpoint or the first entry says what `main` starts as.
  const blank = state.catalog.branch(MAIN);
  state.catalog.branches.set(MAIN, undefined);
  const replay = new LenientReplay(state, findings);
  yield* replayRemains(source, remains, replay, findings);
  if (!state.catalog.branches.rows.has(MAIN)) state.catalog.branches.set(MAIN, blank);
  const replacedRoots = yield* dropWhatIsMissing(target, replay, findings);
  yield* collect(target);
  return {
    files: totalsOf(state.nodes, state.catalog.branch(MAIN)).files,
    problems: findings.list(),
    ...(Object.keys(replacedRoots).length > 0 && { replacedRoots }),
  };
}

/** As in opening, a last commit without its content never happened, so its files stay as they were. */
function dropTornTail({ blocks, content }: Components, { frames, checkpoints }: Remains): void {
  const last = frames.at(-1);
  if (!last) return;
  const witnessed = readWitness(blocks, last.logId)?.durableNumber ?? 0;
  const durable = Math.max(last.durableNumber, witnessed, checkpoints.at(-1)?.position.number ?? 0);
  const isTorn = (frame: Frame): boolean =>
    frame.number > durable && !recordsIn(frame).every((record) => content.isIntact(record));
  const torn = frames.findIndex(isTorn);
  if (torn >= 0) frames.length = torn;
}

function* copyObjects(
  { blocks, content }: Components,
  remains: Remains,
  target: Store,
): Steps<void> {
  const index = new ObjectIndex();
  for (const { records } of [...remains.checkpoints, ...remains.frames]) index.addAll(records);
  const total = index.count;
  const copy = target.state.content;
  for (let done = 0; done < total; done += STEP_OBJECTS) {
    target.transaction(() => {
      for (let number = done; number < Math.min(total, done + STEP_OBJECTS); number++) {
        const { address, kind, ...range } = index.record(number);
        if (copy.index.find(address) >= 0) continue;
        const bytes = blocks.bytesAt(range);
        if (content.addressOf(kind, bytes) === address) copy.put(kind as Kind, bytes);
      }
    });
    yield { phase: 'Copying', done, total };
  }
}

function* replayRemains(
  { blocks, content }: Components,
  { frames, checkpoints }: Remains,
  replay: LenientReplay,
  findings: Findings,
): Steps<void> {
  const ahead = checkpoints.toReversed();
  const catchUp = (number: number): void => {
    for (let next = ahead.at(-1); next && next.position.number < number; next = ahead.at(-1)) {
      replay.checkpoint(next.rows);
      ahead.pop();
    }
  };
  for (const [done, frame] of frames.entries()) {
    const before = frames[done - 1];
    if (before && frame.number > before.number + 1) {
      const finding = `commits ${before.number + 1} to ${frame.number - 1} cannot be read. What they changed may be lost.`;
      findings.addProblem(problemAt('error', blocks.name, positionAfter(before).offset, finding));
    }
    catchUp(frame.number);
    const result = orDamage(() => [...entriesIn(frame, content.codecs, blocks.name)]);
    if (result instanceof Damage) findings.addProblem(result.problem);
    else for (const entry of result) replay.entry(entry);
    yield { phase: 'Replaying the log', done, total: frames.length };
  }
  catchUp(Infinity);
}

function* dropWhatIsMissing(
  target: Store,
  replay: LenientReplay,
  findings: Findings,
): Steps<Record<string, string>> {
  const { catalog, nodes } = target.state;
  const total = catalog.rowCount;
  let done = 0;
  const progress = (): Progress => ({ phase: 'Checking the trees', done: ++done, total });
  for (const name of catalog.branches.rows.keys()) {
    replay.pruneBranch(name);
    // A damaged node that the log has rebuilt makes the seals and snapshots with it whole too.
    target.transaction(() => catalog.branches.set(name, nodes.store(catalog.branch(name))));
    yield progress();
  }
  const pruner = new Pruner(nodes);
  for (const snapshot of catalog.snapshots.rows.values()) {
    const onLoss = (loss: string): void => findings.error(`in snapshot ${snapshot.id}, ${loss}.`);
    const root = target.transaction(() => nodes.store(pruner.prune(snapshot.root, onLoss)));
    catalog.snapshots.set(snapshot.id, { ...snapshot, root });
    yield progress();
  }
  const replaced: Record<string, string> = {};
  for (const root of [...catalog.seals.rows.keys()]) {
    if (!pruner.isWhole(root)) {
      const onLoss = (loss: string): void => findings.error(`in the sealed root ${root}, ${loss}.`);
      const rest = target.transaction(() => nodes.store(pruner.prune(root, onLoss)));
      catalog.seals.set(root, undefined);
      catalog.seals.set((replaced[root] = rest), true);
    }
    yield progress();
  }
  return replaced;
}

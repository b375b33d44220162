import { encode } from '@msgpack/msgpack';
import { fromHex, toHex, toUtf8 } from '@offshoot/core/base/bytes.ts';
import type { Volume } from '@offshoot/core/device/device.ts';
import { compactStore } from '@offshoot/core/turns/compaction.ts';
import { openCxdbFiles } from '@offshoot/core/turns/cxdb-files.ts';
import { openEngine } from '@offshoot/core/turns/engine.ts';
import { recoverTurnStore, verifyTurnStore } from '@offshoot/core/turns/index.ts';
import { attachRoot, putBlob } from '@offshoot/core/turns/raw-access.ts';
import { TurnStore } from '@offshoot/core/turns/turn-store.ts';
import { findSeals } from '../find-seals.ts';
import { mutateBytes } from '../mutate-bytes.ts';
import { mutateFiles, type Sample } from '../mutate-files.ts';
import { mutateValue } from '../mutate-value.ts';
import { filesOf, SmallVolume, volumeOf, type Files } from '../small-disk.ts';
import { attemptEach, type Target } from '../target.ts';
import { readFiles } from './use-files.ts';

const TURNS = 8;

export async function openStore(volume: Volume, indexCacheTurns = Infinity): Promise<TurnStore> {
  const engine = await openEngine(volume, {}, { indexCacheTurns });
  await engine.loadCompressor();
  return new TurnStore(engine);
}

export function put({ engine }: TurnStore, bytes: Uint8Array): Uint8Array {
  const hash = toHex(engine.state.codecs.blake3(bytes));
  putBlob(engine, hash, bytes);
  return fromHex(hash);
}

/** An entry of a CXDB client's directory. The kinds are file, directory and symlink. */
export function treeEntry(name: string, kind: 0 | 1 | 2, hash: Uint8Array): object {
  return { 1: name, 2: kind, 3: 0o644, 4: 4, 5: hash };
}

function sampleTree(store: TurnStore): object[] {
  const file = put(store, toUtf8('link'));
  const folder = put(store, encode([treeEntry('__proto__', 0, file)]));
  return [treeEntry('file', 0, file), treeEntry('folder', 1, folder), treeEntry('link', 2, file)];
}

function fill(store: TurnStore): void {
  const { id } = store.createContext({ title: 'First' });
  store.append(
    id,
    { role: 'user', content: 'compressible '.repeat(30) },
    { idempotencyKey: 'key' },
  );
  for (let count = 0; count < 4; count++) store.append(id, { count });
  store.edit(1, 'another root');
  store.append(store.fork(2).id, encode({ 1: 'packed' }), { codec: 1 });
  store.rewind(id, 4);
  store.patch(2, 'patched');
  store.tombstone(3);
  store.appendToDraft(store.createDraft(id).id, 'draft');
  store.deleteContext(store.createContext().id);
  attachRoot(store.engine, 2, toHex(put(store, encode(sampleTree(store)))));
}

async function useStore(store: TurnStore): Promise<void> {
  for (let id = 1; id <= TURNS; id++) {
    await attemptEach(
      () => [store.blobInfo(store.turn(id).hash), store.patches(id)],
      () => [store.children(id), store.siblings(id), store.branches(id)],
      () => [store.commonAncestor(id, 4), store.contextsWith(id)],
      () => [store.last(id, 3), store.range(id, 1, 2), [...store.replay(id)], store.drafts(id)],
    );
  }
  await attemptEach(
    () => [store.info(), store.contexts()],
    () => store.search('patched'),
    () => store.append(1, 'new', { idempotencyKey: 'key' }),
    () => store.append(store.createContext().id, { count: 1 }),
    () => store.sealDraft(1),
    () => store.patch(1, 'again'),
    () => store.deleteContext(2),
    () => store.compact(),
    () => store.close(),
  );
}

async function useFiles(files: Files): Promise<boolean> {
  const volume = await volumeOf(files);
  await attemptEach(
    () => verifyTurnStore(volume),
    () => recoverTurnStore(volume, new SmallVolume()),
  );
  return attemptEach(async () => useStore(await openStore(volume)));
}

type Moment = 'closed' | 'cached' | 'killed' | 'compacting';

export async function storeSample(moment: Moment): Promise<Sample> {
  const volume = new SmallVolume();
  const store = await openStore(volume, moment === 'cached' ? 1 : Infinity);
  fill(store);
  if (moment === 'compacting') {
    const steps = compactStore(store.engine, {});
    while (store.engine.state.version === 0) steps.next();
  }
  await (moment === 'closed' || moment === 'cached' ? store.close() : volume.close());
  const files = await filesOf(volume);
  const read = async (): Promise<unknown> => (await openStore(await volumeOf(files))).verify();
  return { files, seals: await findSeals(files, read) };
}

/** Changes the files that match, in a store as it is at that moment. */
export function storeTarget(moment: Moment, pattern: RegExp): Target {
  return async () => {
    const sample = await storeSample(moment);
    const names = Object.keys(sample.files).filter((name) => pattern.test(name));
    return (random) => useFiles(mutateFiles(sample, random, names));
  };
}

export const cxdbTree: Target = () => async (random) => {
  const store = await openStore(new SmallVolume());
  const tree = sampleTree(store);
  const root = put(
    store,
    random.oneIn(2) ? mutateBytes(encode(tree), random) : encode(mutateValue(tree, random)),
  );
  const files = openCxdbFiles(store.engine.state, root);
  return attemptEach(
    () => attachRoot(store.engine, store.append(store.createContext().id, 0).id, toHex(root)),
    () => files && readFiles(files),
    () => store.compact(),
  );
};

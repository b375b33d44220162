import { Findings } from '../base/findings.ts';
import type { VerifyReport } from '../base/problem.ts';
import { finish, runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import { DriverFileSystem } from '../fs/driver-file-system.ts';
import { fileError } from '../fs/file-error.ts';
import type { ByteRange, History, ImageCompactReport, LayerWriter, Region } from '../fs/image.ts';
import { resolve } from '../fs/resolve.ts';
import { writeTree } from './build.ts';
import { addDigests, compact, flush } from './commit.ts';
import { infoOf, regionsOf, totalsOf, type Totals } from './describe.ts';
import { LayerHistory } from './history.ts';
import { Layer } from './layer.ts';
import { describeMember, readMembers } from './members.ts';
import type { Store } from './store.ts';
import { treeDriver } from './tree-driver.ts';
import type { Slot } from './tree.ts';
import type { Tcow, TcowInfo, TcowMember } from './types.ts';
import { checkIntact, verify } from './verify.ts';

export class TcowEngine extends DriverFileSystem implements Tcow {
  readonly format = 'tcow';
  readonly history: History;
  readonly layerWriter: LayerWriter | undefined;
  readonly #store: Store;
  #totals: { key: string; totals: Totals } | undefined;

  constructor(store: Store) {
    super(treeDriver(() => store.tree, store.readOnly ? undefined : store.writable));
    this.#store = store;
    const history = (this.history = new LayerHistory(store));
    this.layerWriter = store.readOnly
      ? undefined
      : {
          flush: (task) => store.job.run(flush(store), task),
          snapshot: (label, task) => store.job.run(history.snapshotInSteps(label), task),
          rollback: (versionId, task) => store.job.run(history.rollbackInSteps(versionId), task),
        };
  }

  info(): TcowInfo {
    const { writable, file } = this.#store;
    const key = `${writable.revision} ${file.trailer.label ?? ''}`;
    if (this.#totals?.key !== key) this.#totals = { key, totals: totalsOf(this.#store) };
    return infoOf(this.#store, this.#totals.totals);
  }

  regions(): Region[] {
    return regionsOf(this.#store);
  }

  locate(path: string, versionId?: number): ByteRange[] {
    return this.#slotOf('locate', path, versionId, true).inode.extents.flatMap(
      ({ source, at, size }) =>
        source instanceof Layer ? [{ offset: source.record.offset + at, size }] : [],
    );
  }

  layerOf(path: string, versionId?: number): number | undefined {
    return this.#slotOf('layerOf', path, versionId, false).layerId;
  }

  members(layerId: number): TcowMember[] {
    const { stack, file } = this.#store;
    const { record } = stack.layer(layerId);
    return Array.from(readMembers(file.device, record, '', new Findings('')), describeMember);
  }

  async verify(options?: TaskOptions): Promise<VerifyReport> {
    return runSteps(verifyOpen(this.#store), options);
  }

  async compact(options?: TaskOptions): Promise<ImageCompactReport> {
    this.#store.beforeCommit();
    const { device } = this.#store.file;
    const store = this.#store;
    function* steps(): Steps<ImageCompactReport> {
      yield* flush(store);
      const bytesBefore = device.size;
      yield* checkIntact(store.stack, store.file, store.codecs);
      yield* compact(store);
      return { bytesBefore, bytesAfter: device.size };
    }
    return store.job.run(steps(), options);
  }

  async compactInto(device: Device, options?: TaskOptions): Promise<ImageCompactReport> {
    this.#store.job.finish();
    const { stack, file, codecs } = this.#store;
    const bytesBefore = file.device.size;
    function* steps(): Steps<void> {
      yield* checkIntact(stack, file, codecs);
      yield* writeTree(device, 'The target', stack.tree, file.trailer, codecs);
    }
    await this.#store.job.run(steps(), options);
    return { bytesBefore, bytesAfter: device.size };
  }

  async addDigests(options?: TaskOptions): Promise<number[]> {
    return this.#store.job.run(addDigests(this.#store), options);
  }

  flush(): void {
    if (!this.#store.readOnly || this.#store.isClosed) finish(flush(this.#store));
  }

  close(): void {
    const store = this.#store;
    if (store.isClosed) return;
    try {
      store.job.finish();
      if (store.isTouched) this.flush();
    } finally {
      store.isClosed = true;
      store.file.device.close();
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #slotOf(call: string, path: string, versionId: number | undefined, follow: boolean): Slot {
    const { stack } = this.#store;
    const tree = versionId === undefined ? stack.tree : stack.view(versionId);
    const slot = tree.slots.get(
      resolve(
        treeDriver(() => tree),
        call,
        path,
        follow,
      ).path,
    );
    if (!slot) throw fileError('ENOENT', call, path);
    return slot;
  }
}

/** Starts again whenever a compaction takes the layers away between two steps. */
function* verifyOpen(store: Store): Steps<VerifyReport> {
  for (;;) {
    store.job.finish();
    const { stack, file, codecs } = store;
    const { generation } = stack;
    const steps = verify(file.device, file.name, codecs);
    while (store.stack.generation === generation) {
      const step = steps.next();
      if (step.done) return step.value;
      yield step.value;
    }
  }
}

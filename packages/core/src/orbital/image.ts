import { Line } from '../base/line.ts';
import type { VerifyReport } from '../base/problem.ts';
import { runSteps, type Steps, type TaskOptions } from '../base/steps.ts';
import type { Device } from '../device/device.ts';
import type { ByteRange, History, ImageCompactReport, Region } from '../fs/image.ts';
import { BLOCK_BYTES, blocksFor } from './blocks/allocator.ts';
import { historyOf } from './files/history.ts';
import { PathCache } from './files/path-cache.ts';
import { Permissions } from './files/permissions.ts';
import { TreeView } from './files/tree-view.ts';
import { VersionedFiles } from './files/versioned-files.ts';
import { MAIN } from './store/catalog.ts';
import { CACHE_SHARES } from './store/image-state.ts';
import { openStore, settingsOf } from './store/open-store.ts';
import { VERSION } from './store/superblock.ts';
import { totalsOf } from './tree/totals.ts';
import type { FrozenImage, LogEntry, Orbital, OrbitalInfo, OrbitalOptions } from './types.ts';
import { collect } from './upkeep/collect.ts';
import { readLog } from './upkeep/read-log.ts';
import { rangesOf, regionsOf } from './upkeep/regions.ts';
import { verifyImage } from './upkeep/verify.ts';

/**
 * Opens an image, and formats the device only if it is empty. Closing the image closes the device;
 * a failure to open does not.
 *
 * ```ts
 * const image = await openOrbital(device);
 * image.writeFile('/plan.md', 'Pin the dependency');
 * const retry = image.createBranch('retry', image.seal());
 * ```
 */
export async function openOrbital(device: Device, options: OrbitalOptions = {}): Promise<Orbital> {
  const settings = settingsOf(options);
  const store = await openStore(device, settings);
  const paths = new PathCache(Math.floor(settings.cacheBytes * CACHE_SHARES.paths));
  return new OpenImage(
    new TreeView(store, paths, { branch: MAIN }, new Permissions(settings.user)),
  );
}

class OpenImage extends VersionedFiles implements Orbital {
  readonly format = 'orbital';
  readonly history: History;
  readonly #compactions = new Line();

  constructor(view: TreeView) {
    super(view, true);
    this.history = historyOf(this, view.store);
  }

  info(): OrbitalInfo {
    const { store, paths, tree } = this.view;
    const { blocks, content, nodes, catalog, log, tip, chain } = store.state;
    const { usedBlocks } = blocks.allocator;
    return {
      format: this.format,
      sizeBytes: blocks.size,
      ...totalsOf(nodes, tree),
      readOnly: this.readOnly,
      problems: store.problems.map((problem) => ({ ...problem })),
      version: VERSION,
      blockBytes: BLOCK_BYTES,
      usedBlocks,
      freeBlocks: Math.max(0, blocksFor(blocks.size) - usedBlocks),
      objects: content.index.count,
      branches: catalog.branches.rows.size,
      seals: catalog.seals.rows.size,
      snapshots: catalog.snapshots.rows.size,
      firstSequence: log.extents[0]?.firstSequence ?? 0,
      lastSequence: tip.sequence,
      checkpointSequence: chain.sequence,
      caches: { metadata: nodes.cache.stats, paths: paths.stats, blocks: content.cache.stats },
    };
  }

  regions(): Region[] {
    return regionsOf(this.view.store.state);
  }

  locate(path: string, versionId?: number): ByteRange[] {
    const files = versionId === undefined ? this : this.at({ snapshot: versionId });
    const { hash, size } = files.lstat(path);
    return hash === undefined
      ? []
      : rangesOf(this.view.store.state.content, { address: hash, size });
  }

  log(options: { from?: number; limit?: number } = {}): LogEntry[] {
    return readLog(this.view.store.state, options);
  }

  verify(options?: TaskOptions): Promise<VerifyReport> {
    return runSteps(this.verifyInSteps(), options);
  }

  *verifyInSteps(): Steps<VerifyReport> {
    const { blocks, content } = this.view.store.state;
    const frozen = this.freeze();
    try {
      return yield* verifyImage(frozen, blocks.name, content.codecs);
    } finally {
      frozen.close();
    }
  }

  compact(options?: TaskOptions): Promise<ImageCompactReport> {
    return this.#compactions.run(() => runSteps(this.compactInSteps(), options));
  }

  compactInSteps(): Steps<ImageCompactReport> {
    return collect(this.view.store);
  }

  freeze(): FrozenImage {
    return this.view.store.state.blocks.freeze();
  }

  flush(): void {
    this.view.store.flush();
  }

  close(): void {
    this.view.store.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

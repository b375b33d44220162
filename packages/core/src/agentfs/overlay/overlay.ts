import { invalid } from '../../base/arguments.ts';
import { readOnlyError } from '../../device/guarded-device.ts';
import { DriverFileSystem } from '../../fs/driver-file-system.ts';
import type { FileSystem } from '../../fs/file-system.ts';
import { SqlAgentFs } from '../agent-fs.ts';
import { removeBelow } from '../remove-inodes.ts';
import { ROOT_INO } from '../schema.ts';
import { now } from '../times.ts';
import type { AgentFs, Overlay, OverlayChange } from '../types.ts';
import { applyToBase, listChanges } from './commit.ts';
import { Layers } from './layers.ts';
import { OverlayWriter } from './writer.ts';

const FIRST_INO_OFFSET = 2 ** 52;
/** Room for the inodes of one overlay in a stack of them. */
const INOS_PER_OVERLAY = 2 ** 40;

/**
 * Shows `base` with the changes that `delta` holds, and puts every further change there. The base
 * must stay as it is for as long as the delta has changes. The caller closes both.
 *
 * ```ts
 * const sandbox = openOverlay(project, await openAgentFs(new MemoryDevice()));
 * sandbox.rm('/src', { recursive: true });
 * sandbox.changes(); // [{ path: '/src', kind: 'deleted' }]
 * sandbox.discard();
 * ```
 */
export function openOverlay(base: FileSystem, delta: AgentFs): Overlay {
  if (!(delta instanceof SqlAgentFs)) throw invalid('The delta', 'an open AgentFS', delta);
  if (base === delta) throw invalid('The base', 'another filesystem than the delta', base);
  const offset = base instanceof OpenOverlay ? base.inoOffset + INOS_PER_OVERLAY : FIRST_INO_OFFSET;
  return new OpenOverlay(new Layers(base, delta.driver, offset));
}

class OpenOverlay extends DriverFileSystem implements Overlay {
  readonly #layers: Layers;

  constructor(layers: Layers) {
    const { capabilities, writer } = layers.delta;
    super({
      capabilities,
      writer: writer && new OverlayWriter(layers, writer),
      lookup: (path) => layers.lookup(path),
      list: (path) => layers.list(path),
      countRepeats: (path) => layers.countRepeats(path),
      read: (path, into, at) => layers.read(path, into, at),
      readlink: (path) => layers.readlink(path),
    });
    this.#layers = layers;
  }

  get inoOffset(): number {
    return this.#layers.inoOffset;
  }

  changes(): OverlayChange[] {
    return listChanges(this.#layers, this);
  }

  commit(): void {
    const { base, delta } = this.#layers;
    const files: FileSystem & { flush?(): void } = base.files;
    if (files.readOnly) throw readOnlyError("The overlay's base");
    if (!delta.writer) throw readOnlyError(delta.db.name);
    delta.writer.checkSchema();
    delta.db.checkOutsideBatch('commit');
    base.forgetNames();
    files.batch(() => applyToBase(this.#layers, this));
    // The delta is the only durable copy until then.
    files.flush?.();
    this.discard();
  }

  discard(): void {
    const { base, delta, marks } = this.#layers;
    delta.db.transaction(() => {
      delta.writer?.checkSchema();
      marks.prepare();
      removeBelow(delta.db, ROOT_INO, now());
      delta.tree.forgetDirectories();
      marks.clearAll();
    });
    base.forgetNames();
  }
}

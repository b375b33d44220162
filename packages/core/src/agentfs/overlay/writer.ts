import { isBytes } from '../../base/plain-value.ts';
import { contentOf } from '../../fs/content.ts';
import type { DriverWriter, NewEntry } from '../../fs/driver.ts';
import type { ByteSource, FileStat, Metadata } from '../../fs/file-system.ts';
import { metadataOf } from '../../fs/metadata.ts';
import { isWithin, joinPath, parentOf } from '../../fs/path.ts';
import { walk } from '../../fs/walk.ts';
import { ROOT_INO } from '../schema.ts';
import { timeOf } from '../times.ts';
import type { Writer } from '../writer.ts';
import { isHardLinked } from './base.ts';
import type { Layers } from './layers.ts';
import { checkStorable } from './marks.ts';

/** Copies up what a change needs, makes it in the delta, and keeps the whiteouts right. */
export class OverlayWriter implements DriverWriter {
  readonly #layers: Layers;
  readonly #delta: Writer;

  constructor(layers: Layers, delta: Writer) {
    this.#layers = layers;
    this.#delta = delta;
  }

  transaction<T>(work: () => T): T {
    return this.#delta.transaction(work);
  }

  create(path: string, entry: NewEntry): void {
    this.#copyUp(parentOf(path));
    this.#delta.create(path, entry);
    this.#arrive(path);
  }

  replace(path: string, content: Uint8Array | ByteSource, metadata: Metadata): void {
    // A source may be reading this very file, so only then is the old content needed.
    this.#copyUp(path, isBytes(content) ? 0 : Infinity);
    this.#delta.replace(path, content, metadata);
  }

  write(path: string, bytes: Uint8Array, at: number): void {
    this.#copyUp(path);
    this.#delta.write(path, bytes, at);
  }

  truncate(path: string, size: number): void {
    this.#copyUp(path, size);
    this.#delta.truncate(path, size);
  }

  setMetadata(path: string, metadata: Metadata): void {
    this.#copyUp(path);
    this.#delta.setMetadata(path, metadata);
  }

  link(existing: string, path: string): void {
    this.#copyUp(existing);
    this.#copyUp(parentOf(path));
    this.#delta.link(existing, path);
    this.#arrive(path);
  }

  remove(path: string): void {
    this.#copyUp(parentOf(path));
    this.#copyUpLinksOutOf(path);
    if (this.#layers.upper(path)) this.#delta.remove(path);
    else this.#delta.touchParent(path);
    this.#leave(path);
  }

  /** The specification has no way to redirect a directory, so all of it is copied up. */
  rename(from: string, to: string): void {
    this.#copyUp(parentOf(to));
    this.#copyUp(from);
    if (this.#layers.base.lookup(from)?.type === 'directory') {
      for (const { path } of this.#below(from)) this.#copyUp(path);
    }
    this.#delta.rename(from, to);
    this.#leave(from);
    this.#arrive(to);
  }

  #below(path: string): Iterable<{ path: string; stat: FileStat }> {
    return this.#layers.lookup(path)?.type === 'directory' ? walk(this.#layers, path) : [];
  }

  /** A path is gone, so whatever the base has there is hidden. */
  #leave(path: string): void {
    const { base, marks } = this.#layers;
    marks.clearPath(path);
    if (base.lookup(path)) marks.addWhiteout(path);
  }

  /** A path is new. Its whiteout must go, so what that hid below it gets whiteouts of its own. */
  #arrive(top: string): void {
    const { base, delta, marks } = this.#layers;
    marks.clearPath(top);
    const ahead = base.lookup(top) ? [top] : [];
    for (let path = ahead.pop(); path !== undefined; path = ahead.pop()) {
      const upper = delta.lookup(path);
      if (upper) marks.cover(path);
      else marks.addWhiteout(path);
      if (upper?.type !== 'directory') continue;
      for (const { name } of base.list(path)) ahead.push(joinPath(path, name));
    }
  }

  /** A base file that loses some of its names has a new link count, which only the delta can hold. */
  #copyUpLinksOutOf(top: string): void {
    const layers = this.#layers;
    const { base } = layers;
    if (!base.files.capabilities.hardLinks || !base.lookup(top)) return;
    const entries = [{ path: top, stat: layers.lookup(top) as FileStat }, ...this.#below(top)];
    for (const { path, stat } of entries) {
      if (!isHardLinked(stat) || layers.upper(path)) continue;
      if (base.namesOf(stat.ino).some((name) => !isWithin(name, top))) this.#copyUp(path);
    }
  }

  /** Gives the delta an entry, with its parents and its other names, and up to `keptBytes` of it. */
  #copyUp(path: string, keptBytes = Infinity): void {
    const layers = this.#layers;
    const { base, marks } = layers;
    this.#delta.checkSchema();
    marks.prepare();
    if (layers.upper(path)) return;
    const stat = base.files.lstat(path);
    if (path === '/') {
      this.#delta.setMetadata(path, metadataOf(stat));
      marks.setOrigin(ROOT_INO, stat.ino);
      return;
    }
    checkStorable(path);
    this.#copyUp(parentOf(path));
    const entry = this.#entryOf(path, stat, keptBytes);
    const ino = this.#delta.insert(path, entry, timeOf(stat.ctimeMs, stat.ctimeNs));
    marks.setOrigin(ino, stat.ino);
    marks.cover(path);
    for (const name of isHardLinked(stat) ? base.namesOf(stat.ino) : []) {
      if (layers.lower(name)?.ino !== stat.ino) continue;
      checkStorable(name);
      this.#copyUp(parentOf(name));
      this.#delta.addName(ino, name);
      marks.cover(name);
    }
  }

  #entryOf(path: string, stat: FileStat, keptBytes: number): NewEntry {
    const { files } = this.#layers.base;
    const { type, size, mode, rdev } = stat;
    const metadata = { ...metadataOf(stat), mode };
    if (type === 'directory') return { ...metadata, type };
    if (type === 'file') {
      return { ...metadata, type, content: contentOf(files, path, Math.min(size, keptBytes)) };
    }
    if (type !== 'symlink') return { ...metadata, type, rdev };
    const target = files.readlink(path);
    checkStorable(target);
    return { ...metadata, type, target };
  }
}

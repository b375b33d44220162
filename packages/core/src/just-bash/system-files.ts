import type { FsStat } from 'just-bash';
import { concatBytes, NO_BYTES } from '../base/bytes.ts';

const DEVICE = /^\/dev\/(?:null|zero|std(?:in|out|err)|fd\/[^/]+)$/;
const SINK = /^\/dev\/(?:null|zero)$/;
/** Seeing these would turn `mv app bin` at the root into a move to `/bin/app`. */
const HIDDEN_DIRECTORY = /^\/(?:bin|usr|dev|proc)(?:$|\/(?:bin|self)$)/;

/**
 * What a shell expects of its system: `/dev/null`, a stub for each command, `/tmp` and a home. They
 * stay in memory and out of listings, so that running a command adds nothing to the user's files.
 */
export class SystemFiles {
  readonly #files = new Map<string, Uint8Array>([['/dev/null', NO_BYTES]]);
  readonly #directories = new Set(['/tmp', '/dev/fd']);

  /** Whether a path is always the system's, and never stored. */
  owns(path: string): boolean {
    return DEVICE.test(path);
  }

  addDirectory(path: string): void {
    if (!HIDDEN_DIRECTORY.test(path)) this.#directories.add(path);
  }

  write(path: string, bytes: Uint8Array, append = false): void {
    const old = (append && this.#files.get(path)) || NO_BYTES;
    this.#files.set(path, SINK.test(path) ? NO_BYTES : concatBytes([old, bytes]));
  }

  remove(path: string): void {
    if (!SINK.test(path)) this.#files.delete(path);
  }

  read(path: string): Uint8Array | undefined {
    return this.#files.get(path)?.slice();
  }

  stat(path: string): FsStat | undefined {
    const isDirectory = this.#directories.has(path);
    const size = isDirectory ? 0 : this.#files.get(path)?.length;
    if (size === undefined) return undefined;
    const mode = isDirectory ? 0o755 : 0o644;
    return {
      isFile: !isDirectory,
      isDirectory,
      isSymbolicLink: false,
      mode,
      size,
      mtime: new Date(0),
      identity: `system:${path}`,
    };
  }
}

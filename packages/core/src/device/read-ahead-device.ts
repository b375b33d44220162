import { KIB, MIB } from '../base/limits.ts';
import { readRange, type Device } from './device.ts';
import { GuardedDevice } from './guarded-device.ts';

type Source = Pick<Device, 'size' | 'read'>;

interface Window {
  at: number;
  bytes: Uint8Array;
}

const MIN_WINDOW_BYTES = 4 * KIB;
const MAX_WINDOW_BYTES = MIB;
/** SQLite's integrity check goes backward, by a row and its overflow pages at a time. */
const STEP_BACK_BYTES = 64 * KIB;
/** More than one, because readers go back and forth between an index and its data. */
const WINDOW_COUNT = 4;

const endOf = (window: Window): number => window.at + window.bytes.length;

/**
 * A read-only device for a source that never changes and on which each call is slow. It reads
 * further ahead the longer a reader keeps its direction, so scans take few calls and seeks read little.
 */
export function createReadAheadDevice(source: Source, name: string): Device {
  /** Most recently used first. */
  const windows: Window[] = [];

  function take(isWanted: (window: Window) => boolean): Window | undefined {
    const index = windows.findIndex(isWanted);
    return index < 0 ? undefined : windows.splice(index, 1)[0];
  }

  function windowAt(at: number, wantedBytes: number): Window {
    const hit = take((window) => window.at <= at && at < endOf(window));
    if (hit) return hit;
    const outrun = take((w) => endOf(w) <= at && at < endOf(w) + MIN_WINDOW_BYTES);
    const left = outrun ? undefined : take((w) => at < w.at && w.at <= at + STEP_BACK_BYTES);
    const grownBytes = Math.min(4 * ((outrun ?? left)?.bytes.length ?? 0), MAX_WINDOW_BYTES);
    const from = left ? Math.max(0, Math.min(at, left.at - grownBytes)) : at;
    // Going back, a reader often reads a little forward first.
    const end = left ? left.at + MIN_WINDOW_BYTES : at + Math.max(grownBytes, MIN_WINDOW_BYTES);
    return { at: from, bytes: readRange(source, from, Math.max(end, at + wantedBytes) - from) };
  }

  function read(into: Uint8Array, at: number): number {
    const length = Math.min(into.length, source.size - at);
    if (length >= MAX_WINDOW_BYTES) return source.read(into, at);
    let done = 0;
    while (done < length) {
      const window = windowAt(at + done, length - done);
      if (endOf(window) <= at + done) break;
      if (windows.unshift(window) > WINDOW_COUNT) windows.pop();
      const found = window.bytes.subarray(at + done - window.at, at + length - window.at);
      into.set(found, done);
      done += found.length;
    }
    return done;
  }

  const close = (): void => void (windows.length = 0);
  return new GuardedDevice({ size: source.size, read, close }, { name });
}

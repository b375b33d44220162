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
/** More than one, because readers go back and forth between an index and its data. */
const WINDOW_COUNT = 4;

const endOf = (window: Window): number => window.at + window.bytes.length;

/**
 * A read-only device for a source that never changes and on which each call is slow. It reads
 * further ahead the longer a reader goes forward, so scans take few calls and seeks read little.
 */
export function createReadAheadDevice(source: Source, name: string): Device {
  /** Most recently used first. */
  const windows: Window[] = [];

  function windowAt(at: number, wantedBytes: number): Window {
    const hit = windows.findIndex((window) => window.at <= at && at < endOf(window));
    if (hit >= 0) return windows.splice(hit, 1)[0] as Window;
    const behind = windows.findIndex((w) => endOf(w) <= at && at < endOf(w) + MIN_WINDOW_BYTES);
    const [outrun] = behind >= 0 ? windows.splice(behind, 1) : [];
    const aheadBytes = Math.min(4 * (outrun?.bytes.length ?? 0), MAX_WINDOW_BYTES);
    const length = Math.max(wantedBytes, aheadBytes, MIN_WINDOW_BYTES);
    return { at, bytes: readRange(source, at, length) };
  }

  function read(into: Uint8Array, at: number): number {
    const length = Math.min(into.length, source.size - at);
    if (length >= MAX_WINDOW_BYTES) return source.read(into, at);
    let done = 0;
    while (done < length) {
      const window = windowAt(at + done, length - done);
      if (window.bytes.length === 0) break;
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

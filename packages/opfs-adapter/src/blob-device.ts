import { OffshootError } from '@offshoot/core/base/errors.ts';
import { MIB } from '@offshoot/core/base/limits.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import { createReadAheadDevice } from '@offshoot/core/device/read-ahead-device.ts';
import { fromBrowserError } from './browser-error.ts';

declare const FileReaderSync:
  (new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer }) | undefined;

/** Each call returns a fresh buffer, so a large read goes in pieces rather than doubling itself. */
const MAX_CALL_BYTES = 16 * MIB;

/** Reads a `Blob` or `File` by range, without loading all of it. Works in workers only. */
export function openBlob(blob: Blob): Device {
  if (typeof FileReaderSync === 'undefined') {
    throw new OffshootError('ENOTSUP', 'A Blob can be opened as a device only inside a worker.');
  }
  const reader = new FileReaderSync();
  const { size } = blob;
  const name = blob instanceof File ? blob.name : 'the blob';

  function read(into: Uint8Array, at: number): number {
    const length = Math.max(0, Math.min(into.length, size - at));
    try {
      for (let done = 0; done < length; done += MAX_CALL_BYTES) {
        const piece = blob.slice(at + done, at + Math.min(done + MAX_CALL_BYTES, length));
        into.set(new Uint8Array(reader.readAsArrayBuffer(piece)), done);
      }
    } catch (error) {
      throw fromBrowserError(error, `read ${name}`);
    }
    return length;
  }

  return createReadAheadDevice({ size, read }, name);
}

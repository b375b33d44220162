import type { Steps } from '../base/steps.ts';
import { checkEmpty, type Device } from '../device/device.ts';
import { encodeFileHeader } from './layout.ts';
import { encodeTrailer, endOfLayers, type Trailer } from './trailer.ts';

/**
 * Makes an image in an empty device from the layers that `fill` writes. The header comes last, so
 * that what a crash leaves is no image. A failure leaves the device empty.
 */
export function* writeImage(device: Device, name: string, fill: Steps<Trailer>): Steps<void> {
  checkEmpty(device, name);
  let isWhole = false;
  try {
    const trailer = yield* fill;
    const at = endOfLayers(trailer.layers);
    device.write(encodeTrailer(trailer, at), at);
    device.flush();
    device.write(encodeFileHeader(), 0);
    device.flush();
    isWhole = true;
  } finally {
    if (!isWhole) tryEmptying(device);
  }
}

function tryEmptying(device: Device): void {
  try {
    device.truncate(0);
  } catch {
    // The failure that led here is the one to report.
  }
}

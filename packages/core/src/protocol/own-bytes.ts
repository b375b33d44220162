import { isBytes } from '../base/plain-value.ts';

/** Long calls take their arguments uncopied, but the caller may go on to change its bytes. */
export function ownBytes<T>(source: T): T {
  return isBytes(source) ? (new Uint8Array(source) as T) : source;
}

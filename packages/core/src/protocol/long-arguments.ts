import { isBytes } from '../base/plain-value.ts';

/** Long calls take their arguments uncopied, but the caller may go on to change its bytes. */
export function ownBytes<T>(source: T): T {
  return isBytes(source) ? (new Uint8Array(source) as T) : source;
}

/** The options that the host needs. The signal and the callbacks stay on this side. */
export function pick<T, K extends keyof T>(options: T | undefined, ...keys: K[]): Pick<T, K> {
  return Object.fromEntries(keys.map((key) => [key, ownBytes(options?.[key])])) as Pick<T, K>;
}

import { OffshootError } from '@offshoot/core/base/errors.ts';
import { isNamed } from './browser-error.ts';
import { checkDuration } from './open-options.ts';

/** Chromium gives a busy worker two seconds to end, and its lock and handles last that long. */
export const LINGER_MS = 5000;
const MAX_RETRY_DELAY_MS = 100;

/** The options of a call that needs the files to itself. */
export interface LockOptions {
  /** How long to wait for whoever has the files to itself, before `ELOCKED`. Defaults to 5,000. */
  lockTimeoutMs?: number;
}

/** Resolves once the next in line can have the lock. */
export type Release = () => Promise<void>;

/**
 * Queues for a lock, and returns `undefined` if it does not come in time. The browser releases it
 * when this page or worker ends, however that happens.
 */
export function acquireLock(
  name: string,
  timeoutMs = LINGER_MS,
  mode?: LockMode,
): Promise<Release | undefined> {
  checkDuration('`lockTimeoutMs`', timeoutMs, 0);
  return new Promise((resolve, reject) => {
    const request = (options: globalThis.LockOptions, onTaken: () => void): void => {
      const held: Promise<void> = navigator.locks
        .request(name, { ...options, mode }, async (lock) => {
          if (lock) await new Promise<void>((release) => resolve(() => (release(), held)));
          else onTaken();
        })
        .catch((cause: unknown) =>
          options.signal?.aborted
            ? onTaken()
            : reject(new OffshootError('EACCES', 'The browser denies a Web Lock.', { cause })),
        );
    };
    // Asking without waiting comes first, so that a short timeout cannot miss a lock that is free.
    request({ ifAvailable: true }, () => {
      if (timeoutMs === 0) resolve(undefined);
      else request({ signal: timeoutSignal(timeoutMs) }, () => resolve(undefined));
    });
  });
}

export function timeoutSignal(timeoutMs: number): AbortSignal {
  return AbortSignal.timeout(Math.min(Math.ceil(timeoutMs), 2 ** 31 - 1));
}

export function delay(delayMs: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, delayMs));
}

/** A dead worker's file handles can outlast its lock, so the next writer retries for a while. */
export async function retryWhileBusy<T>(call: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + LINGER_MS;
  for (let delayMs = 2; ; delayMs = Math.min(delayMs * 2, MAX_RETRY_DELAY_MS)) {
    try {
      return await call();
    } catch (error) {
      // Safari reports a busy file as InvalidStateError.
      const busy = isNamed(error, 'NoModificationAllowedError', 'InvalidStateError');
      if (!busy || performance.now() > deadline) throw error;
    }
    await delay(delayMs);
  }
}

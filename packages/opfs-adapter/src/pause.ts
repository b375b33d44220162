import type { Pause } from '@offshoot/core/base/steps.ts';

/** Timers are held back by 4 ms once nested, and by more in hidden tabs. Messages are not. */
export function createMessagePause(): Pause {
  const { port1, port2 } = new MessageChannel();
  const waiting: (() => void)[] = [];
  port1.onmessage = () => waiting.shift()?.();
  return () =>
    new Promise((resolve) => {
      waiting.push(resolve);
      port2.postMessage(undefined);
    });
}

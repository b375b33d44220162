import { setImmediate } from 'node:timers/promises';
import type { Pause } from '@offshoot/core/base/steps.ts';

/** Lets I/O through without the millisecond that a timer waits. */
export const pause: Pause = () => setImmediate();

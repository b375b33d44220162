/** Seconds since 1970 and nanoseconds, as `fs_inode` holds a time. */
export type Time = [seconds: number, nanoseconds: number];

const NS_PER_SECOND = 1_000_000_000n;

let lastMs = 0;
let ticks = 0;

/** Calls within one millisecond are a microsecond apart, so that each change shows in `mtime`. */
export function now(): Time {
  const ms = Date.now();
  ticks = ms === lastMs ? Math.min(ticks + 1, 999) : 0;
  lastMs = ms;
  return [Math.floor(ms / 1000), (ms % 1000) * 1e6 + ticks * 1000];
}

export function secondsOf(ms: number): number {
  return Math.floor(ms / 1000);
}

export function timeOf(ms: number | undefined, ns: bigint | undefined): Time | undefined {
  if (ns !== undefined) {
    const rest = ((ns % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
    return [Number((ns - rest) / NS_PER_SECOND), Number(rest)];
  }
  if (ms === undefined) return undefined;
  const seconds = secondsOf(ms);
  return [seconds, Math.min(Math.round((ms - seconds * 1000) * 1e6), 999_999_999)];
}

export function toMs(seconds: number, nanoseconds: number): number {
  return seconds * 1000 + nanoseconds / 1e6;
}

export function toNs(seconds: number, nanoseconds: number): bigint {
  return BigInt(seconds) * NS_PER_SECOND + BigInt(nanoseconds);
}

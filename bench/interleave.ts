/** Prepares one call, off the clock, and returns it. Rounds count from 0, warm-up included. */
export type Contender = (round: number) => (() => unknown) | Promise<() => unknown>;

export interface Timing {
  medianMs: number;
  p99Ms: number;
}

export interface Rounds {
  warmUp: number;
  measured: number;
  /** Repeats a call that is too quick for the clock, and takes the mean as the round's time. */
  calls?: number;
}

/** Times one call of each contender per round. They take turns to go first. */
export async function interleave<Name extends string>(
  contenders: Record<Name, Contender>,
  { warmUp, measured, calls = 1 }: Rounds,
): Promise<Record<Name, Timing>> {
  const lanes = Object.entries<Contender>(contenders).map(([name, prepare]) => ({
    name,
    prepare,
    samplesMs: [] as number[],
  }));
  for (let round = 0; round < warmUp + measured; round++) {
    const first = round % lanes.length;
    for (const { prepare, samplesMs } of [...lanes.slice(first), ...lanes.slice(0, first)]) {
      const call = await prepare(round);
      const start = performance.now();
      for (let count = 0; count < calls; count++) {
        const outcome = call();
        if (outcome instanceof Promise) await outcome;
      }
      if (round >= warmUp) samplesMs.push((performance.now() - start) / calls);
    }
  }
  const timings = lanes.map(({ name, samplesMs }) => [name, summarise(samplesMs)]);
  return Object.fromEntries(timings) as Record<Name, Timing>;
}

export function summarise(samplesMs: number[]): Timing {
  const sorted = samplesMs.toSorted((a, b) => a - b);
  const percentile = (share: number): number => sorted[Math.ceil(sorted.length * share) - 1] ?? NaN;
  return { medianMs: percentile(0.5), p99Ms: percentile(0.99) };
}

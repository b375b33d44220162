/** One printed line: our figure, and what it is held to. */
export type Result = TimeResult | SizeResult;

export interface SizeResult {
  work: string;
  oursBytes: number;
  underBytes: number;
}

/** Times are in milliseconds. */
export interface TimeResult {
  work: string;
  oursMs: number;
  peer?: { name: string; ms: number };
  target: Target;
}

export type Target =
  /** The peer takes at least this many times as long. */
  | { timesFaster: number }
  /** We take at most this many times as long as the peer. */
  | { within: number }
  | { underMs: number };

/** The default export of each file in `rows/`. */
export type Row = () => Promise<Result[]>;

/** A figure for work that was not done would be worthless, so rows check what they get back. */
export function check(holds: boolean, what: string): asserts holds {
  if (!holds) throw new Error(`The benchmark expected ${what}.`);
}

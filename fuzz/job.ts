export interface Caps {
  /** Processor time for one input, which a busy machine does not use up. */
  cpuMs: number;
  /** Resident memory of the whole child. */
  memoryBytes: number;
}

export interface Lane {
  name: string;
  nextSeed: number;
  inputs: number;
  /** The inputs that gave a result and not a refusal. */
  taken: number;
  spentMs: number;
}

/** What a child is to do. It stops once every lane has had both its inputs and its time. */
export interface Job {
  /** The URL of a module that exports `TARGETS`. */
  module: string;
  lanes: Lane[];
  inputsPerLane: number;
  msPerLane: number;
  caps: Caps;
}

/** One line of a child's output. */
export type Note =
  { kind: 'start'; name: string } | { kind: 'end'; ms: number; isTaken: boolean; failure?: string };

import type { SeededRandom } from '@offshoot/core/testing/seeded-random.ts';
import type { VerifyReport, Volume } from 'offshoot';

/** One call, as data, so that it can be repeated and sent to another process. */
export interface Step {
  call: string;
  args: unknown[];
  /** Set where the format promises nothing until a later step: TCOW's writable layer. */
  isVolatile?: boolean;
}

/** What a store should hold, with none of its mechanism. */
export interface Model {
  /** Draws a step that is valid now, and takes it. */
  step(random: SeededRandom): Step;
  view(): string;
}

/** An open store. Closing it closes its volume. */
export interface Session {
  run(step: Step): unknown;
  view(): Promise<string> | string;
  verify(): Promise<VerifyReport>;
  close(): Promise<void>;
}

/** A format, or the whole workspace, under test. */
export interface Subject {
  name: string;
  /** Whether a device's content is under checksums. */
  hasChecksums(deviceName: string): boolean;
  createModel(): Model | Promise<Model>;
  /** Prepares an empty volume, where opening does not. */
  create?(volume: Volume): Promise<void>;
  open(volume: Volume): Promise<Session>;
  /** For a format that writes in place: whether a step that was cut off may have left this. */
  isTornBetween?(view: string, before: string, after: string): boolean;
}

import type { Progress } from '../base/steps.ts';
import type { Port } from './port.ts';
import type { WireError } from './wire-error.ts';

export type Request =
  /** Runs an operation of the table. One that streams answers with its first item. */
  | { kind: 'call'; id: number; name: string; args: unknown[] }
  /** Asks a stream for its next item. */
  | { kind: 'pull'; id: number }
  /** Stops a task or a stream. */
  | { kind: 'cancel'; id: number }
  | { kind: 'watch'; isOn: boolean }
  | { kind: 'close'; id: number };

export type Reply =
  | { kind: 'value'; id: number; value: unknown }
  | { kind: 'error'; id: number; error: WireError }
  | { kind: 'progress'; id: number; progress: Progress }
  | { kind: 'changes'; changes: readonly unknown[] }
  /** The host has worked through one message, and is ready for the next. */
  | { kind: 'ready' };

/** What a stream answers each pull with. */
export interface StreamItem<T> {
  done: boolean;
  item?: T;
  progress?: Progress;
}

export type ClientPort = Port<Request[], Reply[]>;
export type ServerPort = Port<Reply[], Request[]>;

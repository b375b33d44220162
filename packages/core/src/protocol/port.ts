import type { OffshootError } from '../base/errors.ts';

/** One end of an ordered connection. The receiver gets a copy of each message. */
export interface Port<Out, In> {
  send(message: Out): void;
  /** `fail` is called if the other end is gone. */
  listen(receive: (message: In) => void, fail: (reason: OffshootError) => void): void;
  /** If it returns a promise, a client's `close` waits for it. */
  close(): unknown;
}

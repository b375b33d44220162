const TICKS = 4;

export interface Watched {
  isWaiting(): boolean;
  /** Asks for a sign of life, since a long task may have nothing to say. */
  ping(): void;
  giveUp(): void;
}

/**
 * Notices when the other side stays silent. It counts ticks and reads no clock, so that time which
 * this side spends frozen or asleep is not held against the other.
 */
export class Watchdog {
  readonly #tickMs: number;
  readonly #watched: Watched;
  #timer: ReturnType<typeof setInterval> | undefined;
  #silentTicks = 0;

  constructor(timeoutMs: number, watched: Watched) {
    this.#tickMs = Math.min(timeoutMs / TICKS, 2 ** 31 - 1);
    this.#watched = watched;
  }

  start(): void {
    this.#timer ??= setInterval(() => this.#tick(), this.#tickMs);
  }

  /** The tick under way has not been silent, so it does not count. */
  hear(): void {
    this.#silentTicks = -1;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#silentTicks = 0;
  }

  #tick(): void {
    if (!this.#watched.isWaiting()) {
      this.stop();
    } else if (++this.#silentTicks >= TICKS) {
      this.stop();
      this.#watched.giveUp();
    } else if (this.#silentTicks > 0) {
      this.#watched.ping();
    }
  }
}

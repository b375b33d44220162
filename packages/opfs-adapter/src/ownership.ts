import type { Reply, Request, ServerPort } from '@offshoot/core/protocol/messages.ts';
import { serve, type ServedClient } from '@offshoot/core/protocol/server.ts';
import type { Served, Service } from '@offshoot/core/protocol/service.ts';
import { channelPort } from './channel-port.ts';
import type { Place } from './place.ts';
import { findOwner, lockName, silentOwner } from './tab-locks.ts';
import { acquireLock, type Release } from './web-lock.ts';

/** Nobody queues for long, or the lock could go to a tab that has frozen meanwhile. */
const ELECTION_ROUND_MS = 20;
/** A frozen tab never acknowledges the goodbye. */
const GOODBYE_MS = 500;

/** A worker's right to serve a place to every tab. */
export class Ownership {
  readonly #door: BroadcastChannel;
  readonly #releases: (Release | undefined)[];
  readonly #guests = new Map<string, ServedClient>();
  /** The links that asked to join while the files were being opened. */
  readonly #early: string[] = [];

  private constructor(name: string, election: Release) {
    this.#releases = [election];
    this.#door = new BroadcastChannel(name);
    this.#door.onmessage = ({ data }: MessageEvent<string>) => this.#early.push(data);
  }

  /** Gives nothing if another worker is the owner. */
  static async claim(place: Place, timeoutMs: number): Promise<Ownership | undefined> {
    const deadline = performance.now() + timeoutMs;
    for (;;) {
      const election = await acquireLock(lockName('election', place), ELECTION_ROUND_MS);
      if (election) {
        const name = lockName('owner', place) + crypto.randomUUID();
        // The door is open before the lock shows the way to it.
        const ownership = new Ownership(name, election);
        ownership.#releases.push(await acquireLock(name, 0));
        return ownership;
      }
      if (await findOwner(place)) return undefined;
      if (performance.now() > deadline) throw silentOwner(place);
    }
  }

  /**
   * Serves the worker's own page and the other tabs, until the page closes. `flush` is called when
   * another tab leaves after writing.
   */
  serve<Host extends Served>(
    service: Service<Host>,
    page: ServerPort,
    flush?: () => Promise<void>,
  ): void {
    const admit = (link: string): void => this.#admit(service, link, flush);
    this.#early.splice(0).forEach(admit);
    this.#door.onmessage = ({ data }: MessageEvent<string>) => admit(data);
    serve(service, page, () => this.#handOver(service.host));
  }

  #admit<Host extends Served>(
    service: Service<Host>,
    link: string,
    flush?: () => Promise<void>,
  ): void {
    const port = channelPort<Reply[], Request[]>(link, link);
    const leave = async (hasWritten: boolean): Promise<void> => {
      this.#guests.delete(link);
      // The last reply is sent after this.
      setTimeout(() => port.close(), GOODBYE_MS);
      if (hasWritten) await flush?.();
    };
    this.#guests.set(link, serve(service, port, leave));
    port.send([]);
  }

  async #handOver(host: Served): Promise<void> {
    this.#door.close();
    const guests = [...this.#guests];
    try {
      await Promise.allSettled(guests.map(([, guest]) => guest.dismiss()));
      await host.close();
    } finally {
      // A tab that saw this worker end before it read the goodbye would doubt its writes.
      const left = guests.map(async ([link]) => (await acquireLock(link, GOODBYE_MS))?.());
      await Promise.allSettled(left);
      await Promise.all(this.#releases.map(async (release) => release?.()));
    }
  }
}

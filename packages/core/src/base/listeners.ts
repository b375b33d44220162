import { checkFunction } from './arguments.ts';

/** The subscribers to one kind of event. */
export class Listeners<Event> {
  readonly #entries = new Set<{ listener: (event: Event) => void }>();

  get isEmpty(): boolean {
    return this.#entries.size === 0;
  }

  add(listener: (event: Event) => void): () => void {
    checkFunction('A listener', listener);
    const entry = { listener };
    this.#entries.add(entry);
    return () => void this.#entries.delete(entry);
  }

  emit(event: Event): void {
    for (const { listener } of [...this.#entries]) {
      try {
        listener(event);
      } catch (error) {
        // As with DOM events: a listener's fault must not make a committed write look failed.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }
}

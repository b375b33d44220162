/** Closes what was opened for one job, the last first. */
export class Opened {
  readonly #items: { close(): void }[] = [];

  add<T extends { close(): void }>(item: T): T {
    this.#items.push(item);
    return item;
  }

  close(): void {
    for (const item of this.#items.splice(0).reverse()) item.close();
  }
}

import { promisifyRequest } from 'idb-keyval';
import type { Message } from '../messages.ts';
import { check } from '../result.ts';

export interface IndexedDbTurns {
  /** One transaction with strict durability. */
  add(message: Message): Promise<void>;
}

/** Bare IndexedDB: one object store, no index, and a connection that stays open. */
export async function openIndexedDb(): Promise<IndexedDbTurns> {
  const opening = indexedDB.open('peer');
  opening.onupgradeneeded = () => opening.result.createObjectStore('turns');
  const database = await promisifyRequest(opening);
  let key = 0;
  return {
    add(message) {
      const transaction = database.transaction('turns', 'readwrite', { durability: 'strict' });
      check(transaction.durability === 'strict', 'a strict transaction');
      transaction.objectStore('turns').put(message, key++);
      // Without this, the commit waits for a round trip to the page.
      transaction.commit();
      return promisifyRequest(transaction);
    },
  };
}

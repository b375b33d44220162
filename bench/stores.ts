import type { StoreOptions } from 'offshoot';
import { openVolume } from 'offshoot/opfs';
import { openTurnStore, type TurnStore } from 'offshoot/turns';
import { Messages } from './messages.ts';

/** The size of the turns in the long histories, which would otherwise take a gigabyte each. */
const SHORT_MESSAGE_LENGTH = 500;
const BATCH_TURNS = 500;

export interface OpenStore {
  store: TurnStore;
  close: () => Promise<void>;
}

/** The synchronous engine on OPFS. Works in a worker. */
export async function openStore(name: string, options: StoreOptions = {}): Promise<OpenStore> {
  const volume = await openVolume(name);
  const store = await openTurnStore(volume, options);
  return { store, close: () => (store.close(), volume.close()) };
}

/** Makes a closed store whose one context has this many turns, and returns that context's id. */
export async function createHistory(name: string, length: number): Promise<number> {
  const { store, close } = await openStore(name);
  const { id } = store.createContext();
  const messages = new Messages(SHORT_MESSAGE_LENGTH);
  for (let done = 0; done < length; done += BATCH_TURNS) {
    const batch = messages.take(Math.min(BATCH_TURNS, length - done));
    store.batch(() => batch.map((message) => store.append(id, message)));
  }
  await close();
  return id;
}

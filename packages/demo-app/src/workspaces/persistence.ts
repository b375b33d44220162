import { signal } from '@preact/signals';
import { requestPersistence } from 'offshoot/opfs';

/** Whether this page has asked the browser to keep its data, and has had the answer. */
export const wasPersistenceAsked = signal(false);

export async function askForPersistence(): Promise<void> {
  // The views read the answer from `storageStatus`, where a failure shows as a refusal.
  await requestPersistence().catch(() => false);
  wasPersistenceAsked.value = true;
}

import { signal } from '@preact/signals';
import { listImages, type StoredEntry } from 'offshoot/opfs';
import { navigate } from '../app/navigation.ts';
import { untakenName } from '../app/untaken-name.ts';

/** A file that is read where it is. The page loses it on a reload. */
export interface DroppedImage {
  file: File;
  wal?: File;
}

/** By name. A file that is dropped again takes the place of the one before. */
export const droppedImages = signal<ReadonlyMap<string, DroppedImage>>(new Map());
export const storedImages = signal<StoredEntry[]>([]);

export async function refreshStored(): Promise<void> {
  // Without OPFS nothing is stored, and dropped files still open.
  storedImages.value = await listImages().catch(() => []);
}

export async function freeName(wanted: string): Promise<string> {
  await refreshStored();
  return untakenName(wanted, storedImages.peek());
}

export function forgetDropped(name: string): void {
  droppedImages.value = new Map([...droppedImages.peek()].filter(([other]) => other !== name));
}

export function showImage(image: string | undefined, isDropped = false): void {
  navigate({ view: 'image', image, dropped: isDropped ? 'yes' : undefined });
}

import { computed, signal } from '@preact/signals';
import { inspectImage, openImage } from 'offshoot/opfs';
import { imageRoute } from '../app/navigation.ts';
import { runTask } from '../ui/tasks.tsx';
import { reportFailure } from '../ui/toasts.tsx';
import { ImageSession } from './image-session.ts';
import { droppedImages, refreshStored } from './shelf.ts';

export type OpenImage =
  | { state: 'none' | 'opening' | 'gone' }
  | { state: 'open'; session: ImageSession }
  | { state: 'failed'; error: unknown };

/** The image that the URL names. One is open at a time. */
export const currentImage = signal<OpenImage>({ state: 'none' });

/** A stored image's name, or a dropped one; `null` if that is no longer at hand. */
const wanted = computed(() => {
  const { image, dropped } = imageRoute.value;
  return dropped && image !== undefined ? (droppedImages.value.get(image) ?? null) : image;
});

let latestAttempt = 0;
let closed: Promise<unknown> = Promise.resolve();
let isFollowing = false;

export function followImageRoute(): void {
  if (isFollowing) return;
  isFollowing = true;
  wanted.subscribe(() => void reopenImage());
  addEventListener('focus', () => void refreshStored());
  addEventListener('beforeunload', (event) => {
    const current = currentImage.peek();
    if (current.state === 'open' && current.session.isUnflushed) event.preventDefault();
  });
}

export async function closeImage(): Promise<void> {
  const current = currentImage.peek();
  latestAttempt++;
  currentImage.value = { state: 'opening' };
  // Closing flushes a TCOW image, so a failure here may have lost changes.
  if (current.state === 'open') closed = current.session.image.close().catch(reportFailure);
  await closed;
}

export async function reopenImage(): Promise<void> {
  const closing = closeImage();
  const attempt = latestAttempt;
  await closing;
  void refreshStored();
  if (attempt !== latestAttempt) return;
  const next = await open().catch((error: unknown): OpenImage => ({ state: 'failed', error }));
  if (attempt === latestAttempt) currentImage.value = next;
  else if (next.state === 'open') await next.session.image.close();
}

async function open(): Promise<OpenImage> {
  const [source, name] = [wanted.peek(), imageRoute.peek().image];
  if (source === undefined || name === undefined) return { state: 'none' };
  if (source === null) return { state: 'gone' };
  const dropped = typeof source === 'string' ? undefined : source;
  const image = dropped
    ? await runTask(`Opening ${name}`, (task) =>
        inspectImage(dropped.file, { ...task, wal: dropped.wal }),
      )
    : await openImage(name);
  try {
    return { state: 'open', session: await ImageSession.start(name, image, dropped) };
  } catch (error) {
    await image.close();
    throw error;
  }
}

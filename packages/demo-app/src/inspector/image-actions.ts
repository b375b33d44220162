import { deleteImage, importImage } from 'offshoot/opfs';
import { amendImageRoute } from '../app/navigation.ts';
import { nameAs } from '../files/formats.ts';
import { blobOf, download } from '../ui/download.ts';
import { formatBytes } from '../ui/format.ts';
import { askForText, confirmFirst } from '../ui/prompts.tsx';
import { runTask } from '../ui/tasks.tsx';
import { toast } from '../ui/toasts.tsx';
import type { ImageSession } from './image-session.ts';
import { askForNewImage } from './new-image-dialog.tsx';
import { closeImage, reopenImage } from './open-image.ts';
import { forgetDropped, freeName, showImage } from './shelf.ts';

const DELETE_WAIT_MS = 1500;

/** Copies a dropped image into OPFS, where it can be changed. A tar has to become another format. */
export async function saveToBrowser(session: ImageSession): Promise<void> {
  const { name, dropped, image } = session;
  if (!dropped) return;
  if (image.format === 'tar') return askForNewImage({ name, session });
  const free = await freeName(name.replace(/(?<=.)\.gz$/, ''));
  const copy = await runTask(`Saving ${free}`, (task) =>
    importImage(free, dropped.file, { ...task, wal: dropped.wal }),
  );
  await copy.close();
  amendImageRoute({ image: free, dropped: undefined });
  forgetDropped(name);
  toast(`Saved as “${free}”. The file that you dropped stays as it is.`);
}

export async function downloadImage({ name, image }: ImageSession): Promise<void> {
  const blob = await runTask(`Reading ${name}`, (task) => blobOf(image.export(task)));
  download(nameAs(name, image.format), blob);
}

export function askToSnapshot(session: ImageSession): void {
  askForText({
    title: 'Snapshot',
    label: 'Label',
    action: 'Take snapshot',
    async run(label) {
      const { id } = await session.image.snapshot(label);
      toast(`${session.versionName(id)} is saved`);
    },
  });
}

export function askToRollBack(session: ImageSession, versionId: number): void {
  confirmFirst({
    title: 'Roll back',
    text: `The files will be as they were in ${session.versionName(versionId).toLowerCase()}. Later layers and snapshots stay, but changes that are in none may be lost.`,
    action: 'Roll back',
    async run() {
      await session.image.rollback(versionId);
      amendImageRoute({ version: undefined, since: undefined, tab: undefined });
    },
  });
}

export function askToCompact({ name, image }: ImageSession): void {
  confirmFirst({
    title: 'Compact',
    text:
      image.format === 'tcow'
        ? 'The layers will be merged into one. The files stay, and their history is erased.'
        : 'What the files and snapshots no longer use will be erased.',
    action: 'Compact',
    async run() {
      const report = await runTask(`Compacting ${name}`, (task) => image.compact(task));
      toast(
        `Compacted from ${formatBytes(report.bytesBefore)} to ${formatBytes(report.bytesAfter)}`,
      );
    },
  });
}

export function askToUpgrade(session: ImageSession): void {
  confirmFirst({
    title: 'Upgrade the schema',
    text: 'Files, keys and tool calls are kept. Programs that know only the older schema may no longer read the database.',
    action: 'Upgrade',
    async run() {
      await session.image.upgrade();
      await session.refresh();
      toast('Upgraded to schema 0.4');
    },
  });
}

export function askToDeleteImage(name: string): void {
  confirmFirst({
    title: 'Delete image',
    text: `“${name}” will be erased from this browser. This cannot be undone.`,
    action: 'Delete image',
    async run() {
      await closeImage();
      await deleteImage(name, { lockTimeoutMs: DELETE_WAIT_MS }).catch((error: unknown) => {
        void reopenImage();
        throw error;
      });
      showImage(undefined);
    },
  });
}

export function closeDropped(name: string): void {
  showImage(undefined);
  forgetDropped(name);
}

import { batch } from '@preact/signals';
import { amendImageRoute, imageRoute } from '../app/navigation.ts';
import type { SortedFiles } from '../app/sort-files.ts';
import { askForNewImage } from './new-image-dialog.tsx';
import { droppedImages, showImage } from './shelf.ts';

/** Lists the images, pairs each `-wal` file with its database, and opens the first. */
export function inspectFiles({
  images,
  wals,
  folders,
}: Pick<SortedFiles, 'images' | 'wals' | 'folders'>): void {
  const { image: shown, dropped: isShownDropped } = imageRoute.peek();
  const all = new Map(droppedImages.peek());
  const names: string[] = [];
  for (const file of images) {
    let name = file.name;
    for (let copy = 2; names.includes(name); copy++) name = `${file.name} (${copy})`;
    names.push(name);
    all.set(name, { file });
  }
  for (const wal of wals) {
    const byName = wal.name.replace(/-wal$/, '');
    const only =
      names.length === 0 && isShownDropped ? shown : names.length === 1 ? names[0] : undefined;
    const name = all.has(byName) ? byName : only;
    const database = name === undefined ? undefined : all.get(name);
    if (name === undefined || !database)
      throw new Error(
        `${wal.name} is the log of a SQLite database. Drop it together with the database.`,
      );
    all.set(name, { ...database, wal });
    names.push(name);
  }
  batch(() => {
    droppedImages.value = all;
    // A reload keeps the place in a dropped file, for when it is dropped again.
    if (isShownDropped && shown !== undefined && names.includes(shown)) amendImageRoute({});
    else if (names.length > 0) showImage(names[0], true);
  });
  for (const { name, files } of folders) askForNewImage({ name, files });
}

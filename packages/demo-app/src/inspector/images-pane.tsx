import type { VNode } from 'preact';
import { imageRoute } from '../app/navigation.ts';
import { printable } from '../files/paths.ts';
import { Button } from '../ui/button.tsx';
import { formatBytes } from '../ui/format.ts';
import { ListBox } from '../ui/list-box.tsx';
import { closeDrawer } from '../workspaces/panes.ts';
import { StorageSummary } from '../workspaces/storage-summary.tsx';
import { currentImage } from './open-image.ts';
import { droppedImages, showImage, storedImages } from './shelf.ts';

/** The dropped images, then the stored ones. */
export function ImagesPane(): VNode {
  const { image, dropped } = imageRoute.value;
  const current = currentImage.value;
  const items = [
    ...[...droppedImages.value].map(([name, { file }]) => ({
      name,
      isDropped: true,
      about: 'Read in place',
      size: file.size,
    })),
    ...storedImages.value.map(({ name, sizeBytes }) => ({
      name,
      isDropped: false,
      about: 'In this browser',
      size: sizeBytes,
    })),
  ];
  const selected = items.findIndex(
    ({ name, isDropped }) => name === image && isDropped === !!dropped,
  );
  const shown = items[selected];
  if (shown && !shown.isDropped && current.state === 'open')
    shown.size = current.session.info.value.sizeBytes;
  const show = (name?: string, isDropped?: boolean): void => {
    showImage(name, isDropped);
    closeDrawer();
  };
  return (
    <>
      <header class="bar">
        <h2>Images</h2>
        <span class="badge">{items.length}</span>
        <Button
          class="push-right"
          icon="plus"
          label="Open or make an image"
          onClick={() => show()}
        />
      </header>
      <ListBox
        label="Images"
        items={items}
        rowHeight={50}
        selected={selected}
        onChoose={({ name, isDropped }) => show(name, isDropped)}
        renderItem={({ name, about, size }) => (
          <div class="item">
            <strong class="truncate" title={printable(name)}>
              {printable(name)}
            </strong>
            <span />
            <span class="truncate muted">{about}</span>
            <small>{formatBytes(size)}</small>
          </div>
        )}
      />
      {storedImages.value.length > 0 && <StorageSummary />}
    </>
  );
}

import type { VNode } from 'preact';
import { amendImageRoute, imageRoute } from '../app/navigation.ts';
import { FORMATS } from '../files/formats.ts';
import { printable } from '../files/paths.ts';
import { Button } from '../ui/button.tsx';
import { Icon } from '../ui/icon.tsx';
import { Menu, type MenuItem } from '../ui/menu.tsx';
import { attempt } from '../ui/toasts.tsx';
import {
  askToCompact,
  askToDeleteImage,
  askToSnapshot,
  closeDropped,
  downloadImage,
  saveToBrowser,
} from './image-actions.ts';
import type { ImageSession } from './image-session.ts';
import { askForNewImage } from './new-image-dialog.tsx';
import { startContextFrom } from './start-context.ts';

/** The image's name, and what can be done with all of it. */
export function ImageBar({ session }: { session: ImageSession }): VNode {
  const { name, image, dropped } = session;
  const format = FORMATS[image.format];
  const versionId = session.knownVersion(imageRoute.value.version);
  const copying: MenuItem[] = [
    {
      text: 'Summary',
      icon: 'list',
      run: () => amendImageRoute({ tab: undefined, path: undefined }),
    },
    {
      text: 'Download',
      icon: 'download',
      detail: `.${format.extension}`,
      run: () => attempt(downloadImage(session)),
    },
    { text: 'Convert…', icon: 'copy', run: () => askForNewImage({ name, session, versionId }) },
  ];
  const changing: MenuItem[] = [];
  if (!image.readOnly && format.version)
    changing.push({ text: 'Snapshot…', icon: 'layers', run: () => askToSnapshot(session) });
  if (!image.readOnly && image.format !== 'trivialfs')
    changing.push({ text: 'Compact…', icon: 'database', run: () => askToCompact(session) });
  changing.push(
    dropped
      ? { text: 'Close', icon: 'close', run: () => closeDropped(name) }
      : { text: 'Delete image…', icon: 'trash', run: () => askToDeleteImage(name) },
  );
  return (
    <header class="bar context-bar image-bar">
      <h2 class="truncate">{printable(name)}</h2>
      <span class="badge">{format.name}</span>
      {image.readOnly && <span class="badge wide-only">Read-only</span>}
      <span class="push-right" />
      <Button
        look="quiet"
        icon="chat"
        label="Start a context from this image"
        onClick={() => attempt(startContextFrom(session, versionId))}
      >
        Start a context from this image
      </Button>
      {dropped && (
        <Button
          icon="database"
          label="Save to this browser"
          onClick={() => attempt(saveToBrowser(session))}
        >
          Save to this browser
        </Button>
      )}
      <Menu label="Image actions" groups={[copying, changing]}>
        <Icon name="more" />
      </Menu>
    </header>
  );
}

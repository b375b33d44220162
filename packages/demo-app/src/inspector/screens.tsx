import type { VNode } from 'preact';
import { imageRoute } from '../app/navigation.ts';
import { pickAndOpen } from '../app/open-files.ts';
import { recoverShownImage } from '../app/recovery.tsx';
import { FORMATS, WRITABLE_FORMATS } from '../files/formats.ts';
import { Button } from '../ui/button.tsx';
import { codeOf } from '../ui/error-code.ts';
import { ErrorText } from '../ui/error-text.tsx';
import { messageOf } from '../ui/format.ts';
import { Screen } from '../ui/notice.tsx';
import { attempt } from '../ui/toasts.tsx';
import { showExample } from './examples.ts';
import { askToDeleteImage, closeDropped } from './image-actions.ts';
import { askForNewImage } from './new-image-dialog.tsx';
import { reopenImage } from './open-image.ts';
import { storedImages } from './shelf.ts';

const chooseFiles = (
  <Button look="primary" icon="file" onClick={() => pickAndOpen('files')}>
    Choose files
  </Button>
);

export function NoImage(): VNode {
  return (
    <Screen icon="layers" title="Look inside a filesystem image">
      <p>
        See what is in it, and how it got that way. It is read in place, and nothing is uploaded.
      </p>
      <div class="welcome-drop">
        <strong>Drop files anywhere on this page</strong>
        <p>
          TCOW, TrivialFS, AgentFS (with its <code>-wal</code> file), Orbital or tar, under any name
          and gzipped or not. A folder becomes a new image.
        </p>
        <div class="button-row">
          {chooseFiles}
          <Button icon="folder" onClick={() => pickAndOpen('folder')}>
            Choose a folder
          </Button>
          <Button onClick={() => askForNewImage()}>Start empty</Button>
        </div>
      </div>
      <p>No image at hand? Build a made-up example:</p>
      <div class="button-row">
        {WRITABLE_FORMATS.map((format) => (
          <Button
            key={format}
            label={`${FORMATS[format].name} example`}
            onClick={() => attempt(showExample(format))}
          >
            {FORMATS[format].name}
          </Button>
        ))}
      </div>
    </Screen>
  );
}

export function DroppedImageGone(): VNode {
  return (
    <Screen icon="upload" title="Drop the file again" actions={chooseFiles}>
      <p>
        “{imageRoute.value.image}” was read in place, and a page cannot reach a file again after a
        reload. Drop it, and you are back where you were.
      </p>
    </Screen>
  );
}

export function ImageFailure({ error }: { error: unknown }): VNode {
  const { image = '', dropped } = imageRoute.value;
  const isStored = !dropped && storedImages.value.some(({ name }) => name === image);
  // Some formats count a file that is cut short as none of theirs, and can still salvage it.
  const mayRecover = ['ECORRUPT', 'EFORMAT'].includes(codeOf(error) ?? '');
  return (
    <Screen
      icon="alert"
      title={`“${image}” did not open`}
      actions={
        <>
          {/* The same bytes would fail the same way; what helps is another file, or the -wal. */}
          {dropped ? chooseFiles : <Button onClick={() => void reopenImage()}>Try again</Button>}
          {mayRecover && (
            <Button onClick={() => attempt(recoverShownImage(image, !!dropped))}>Recover</Button>
          )}
          {dropped && <Button onClick={() => closeDropped(image)}>Close it</Button>}
          {isStored && <Button onClick={() => askToDeleteImage(image)}>Delete…</Button>}
        </>
      }
    >
      <p role="alert">
        <ErrorText text={messageOf(error)} />
      </p>
    </Screen>
  );
}

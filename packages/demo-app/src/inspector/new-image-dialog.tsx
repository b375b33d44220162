import type { FolderFile, Loss } from 'offshoot';
import { createImage } from 'offshoot/opfs';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FormatChoice } from '../files/format-choice.tsx';
import { FORMATS, nameAs, WRITABLE_FORMATS, type WritableFormat } from '../files/formats.ts';
import { showLosses } from '../files/losses.tsx';
import { FormDialog, openDialog } from '../ui/dialog.tsx';
import { blobOf } from '../ui/download.ts';
import { count, formatBytes } from '../ui/format.ts';
import { runTask, Tasks } from '../ui/tasks.tsx';
import type { ImageSession } from './image-session.ts';
import { freeName, showImage } from './shelf.ts';

/** What a new image starts with: a folder's files, those of another image, or nothing. */
interface Seed {
  name: string;
  files?: FolderFile[];
  session?: ImageSession;
  versionId?: number;
}

export function askForNewImage(seed: Seed = { name: 'image' }): void {
  openDialog((close) => <NewImageDialog {...seed} onClose={close} />);
}

function NewImageDialog({
  files,
  session,
  versionId,
  onClose,
  ...seed
}: Seed & { onClose: () => void }): VNode {
  const [format, setFormat] = useState<WritableFormat>(
    session?.image.format === 'tcow' ? 'orbital' : 'tcow',
  );
  const [typedName, setTypedName] = useState<string>();
  const name = typedName ?? nameAs(seed.name, format);
  const create = async (): Promise<void> => {
    const losses: Loss[] = [];
    const onLoss = (loss: Loss): number => losses.push(loss);
    const free = await freeName(name.trim());
    await runTask(`Creating ${free}`, async (task) => {
      const from = session
        ? await blobOf(session.image.export({ ...task, format: 'tar', versionId, onLoss }))
        : files;
      // With a label, Orbital keeps the first files as a snapshot.
      const label = from && FORMATS[format].version && `From ${seed.name}`;
      await (await createImage(free, { ...task, format, from, label, onLoss })).close();
    });
    showImage(free);
    showLosses(losses);
  };
  const size = files?.reduce((sum, { file }) => sum + file.size, 0) ?? 0;
  return (
    <FormDialog
      title={session ? 'Convert' : 'New image'}
      action="Create"
      onSubmit={create}
      onClose={onClose}
    >
      <p>
        {files &&
          `It gets the ${count(files.length, 'file')} (${formatBytes(size)}) of “${seed.name}”. `}
        {session && 'A new image gets the files on show, without history, keys or tool calls. '}
        It is stored in this browser.
      </p>
      <FormatChoice
        formats={WRITABLE_FORMATS.filter((other) => other !== 'trivialfs' || (files ?? session))}
        value={format}
        onChange={setFormat}
      />
      <label class="field">
        Name
        <input
          required
          autocomplete="off"
          value={name}
          onInput={(event) => setTypedName(event.currentTarget.value)}
        />
      </label>
      <Tasks />
    </FormDialog>
  );
}

import type { ExportFilesOptions, ImageFormat, Loss } from 'offshoot';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FormDialog, openDialog } from '../ui/dialog.tsx';
import { blobOf, download } from '../ui/download.ts';
import { runTask, Tasks } from '../ui/tasks.tsx';
import { FormatChoice } from './format-choice.tsx';
import { nameAs, WRITABLE_FORMATS } from './formats.ts';
import { showLosses } from './losses.tsx';

interface ExportProps {
  title: string;
  name: string;
  /** Says what goes into the new image. */
  about: string;
  stream: (options: ExportFilesOptions) => ReadableStream<Uint8Array>;
}

/** Asks for a format, and downloads the files as a new image. */
export function askToExport(props: ExportProps): void {
  openDialog((close) => <ExportDialog {...props} onClose={close} />);
}

function ExportDialog({
  title,
  name,
  about,
  stream,
  onClose,
}: ExportProps & { onClose: () => void }): VNode {
  const [format, setFormat] = useState<ImageFormat>('tcow');
  const run = async (): Promise<void> => {
    const losses: Loss[] = [];
    const fileName = nameAs(name, format);
    const blob = await runTask(`Writing ${fileName}`, (task) =>
      blobOf(stream({ ...task, format, onLoss: (loss) => losses.push(loss) })),
    );
    download(fileName, blob);
    showLosses(losses);
  };
  return (
    <FormDialog title={title} action="Download" onSubmit={run} onClose={onClose}>
      <p>{about}</p>
      <FormatChoice formats={[...WRITABLE_FORMATS, 'tar']} value={format} onChange={setFormat} />
      <Tasks />
    </FormDialog>
  );
}

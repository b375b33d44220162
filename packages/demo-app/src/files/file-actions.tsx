import { OffshootError } from 'offshoot';
import { FormDialog, openDialog } from '../ui/dialog.tsx';
import { blobOf, download } from '../ui/download.ts';
import { count } from '../ui/format.ts';
import { pickFiles } from '../ui/incoming-files.ts';
import { askForText, confirmFirst } from '../ui/prompts.tsx';
import { runTask } from '../ui/tasks.tsx';
import { toast } from '../ui/toasts.tsx';
import type { FileSource, Writing } from './file-source.ts';
import { showLosses } from './losses.tsx';
import { joinPath, nameOf, parentOf, printable } from './paths.ts';

const PIECE_BYTES = 4 * 1024 * 1024;

/** Downloads a file as it is, and a folder as a tar. */
export async function downloadEntry(source: FileSource, path: string): Promise<void> {
  const { files } = source;
  const name = nameOf(path) || source.name;
  const { type, size } = await files.lstat(path);
  const blob = await runTask(`Reading ${printable(name)}`, async (task) => {
    if (type === 'directory') return blobOf(source.tar(path, task));
    const pieces: Blob[] = [];
    for (let at = 0; at < size; at += PIECE_BYTES) {
      if (task.signal.aborted) throw new OffshootError('ECANCELED', 'The download was cancelled.');
      task.onProgress({ phase: 'Reading', done: at, total: size });
      pieces.push(new Blob([(await files.readRange(path, at, PIECE_BYTES)) as BlobPart]));
    }
    return new Blob(pieces);
  });
  download(type === 'directory' ? `${name}.tar` : name, blob);
}

export function showFileEditor(writing: Writing, path: string, initial: string): void {
  // A text area turns every line end into LF.
  const hasCrlf = initial.includes('\r\n') && !/(?<!\r)\n/.test(initial);
  let text = initial;
  const save = (): Promise<unknown> =>
    text === initial ? Promise.resolve() : writing.files.writeFile(path, text);
  openDialog((close) => (
    <FormDialog title={printable(path)} wide action="Save" onSubmit={save} onClose={close}>
      <label class="field">
        Content
        <textarea
          class="mono file-editor"
          autofocus
          spellcheck={false}
          defaultValue={initial}
          onInput={({ currentTarget: { value } }) => {
            text = hasCrlf ? value.replaceAll('\n', '\r\n') : value;
          }}
        />
      </label>
      {!writing.resizing && (
        <p class="muted">This format overwrites in place, so the file must keep its length.</p>
      )}
    </FormDialog>
  ));
}

export function askForNewEntry(
  writing: Writing,
  type: 'file' | 'folder',
  folder: string,
  onMade: (path: string) => void,
): void {
  askForText({
    title: `New ${type} in ${printable(folder)}`,
    label: 'Name',
    action: 'Create',
    async run(name) {
      const path = joinPath(folder, name);
      if (type === 'folder') await writing.files.mkdir(path, { recursive: true });
      else await writing.files.writeFile(path, '', { flag: 'wx', recursive: true });
      onMade(path);
    },
  });
}

export async function pickAndAdd(
  writing: Writing,
  what: 'files' | 'folder',
  path: string,
): Promise<void> {
  const picked = await pickFiles(what);
  if (picked.length === 0) return;
  const amount = count(picked.length, 'file');
  const { losses } = await runTask(`Adding ${amount}`, (task) =>
    writing.add(picked, { ...task, path }),
  );
  toast(`Added ${amount} to ${printable(path)}`);
  showLosses(losses);
}

export function askToRenameEntry(
  writing: Writing,
  path: string,
  onMoved: (path: string) => void,
): void {
  askForText({
    title: 'Rename or move',
    label: 'Path',
    initial: path,
    action: 'Rename',
    async run(text) {
      const to = text.startsWith('/') ? text : joinPath(parentOf(path), text);
      if (to === path) return;
      const { files } = writing;
      if (await files.exists(to)) throw new Error(`${to} is taken.`);
      await files.mkdir(parentOf(to), { recursive: true });
      await files.rename(path, to);
      onMoved(to);
    },
  });
}

export function askToDeleteEntry(writing: Writing, path: string, onDeleted: () => void): void {
  confirmFirst({
    title: 'Delete',
    text: `${printable(path)} will be deleted, with anything in it.`,
    action: 'Delete it',
    run: () => writing.files.rm(path, { recursive: true }).then(onDeleted),
  });
}

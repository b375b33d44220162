/** A file that was dropped or picked. `path` starts with its folder's name, if it came in one. */
export interface IncomingFile {
  path: string;
  file: File;
}

/** Shows the browser's picker. Gives no files if it is dismissed. */
export function pickFiles(what: 'files' | 'folder'): Promise<IncomingFile[]> {
  const input = document.createElement('input');
  input.type = 'file';
  input.multiple = true;
  input.webkitdirectory = what === 'folder';
  return new Promise((resolve) => {
    input.oncancel = () => resolve([]);
    input.onchange = () => {
      const files = Array.from(input.files ?? []);
      resolve(files.map((file) => ({ path: file.webkitRelativePath || file.name, file })));
    };
    input.click();
  });
}

/** Lists the files of a drop, with all that is in its folders. Call it during the event. */
export async function droppedFiles(transfer: DataTransfer): Promise<IncomingFile[]> {
  const lists = Array.from(transfer.items, async (item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return filesUnder(entry);
    const file = item.getAsFile();
    return file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(lists)).flat();
}

async function filesUnder(entry: FileSystemEntry): Promise<IncomingFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => {
      (entry as FileSystemFileEntry).file(resolve, reject);
    });
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const lists: IncomingFile[][] = [];
  // A reader gives at most 100 entries a call, and none once it is done.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => {
      reader.readEntries(resolve, reject);
    });
    if (entries.length === 0) return lists.flat();
    lists.push(...(await Promise.all(entries.map(filesUnder))));
  }
}

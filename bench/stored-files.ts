/** Every file that the origin has in OPFS. */
export async function storedFiles(): Promise<FileSystemFileHandle[]> {
  const files: FileSystemFileHandle[] = [];
  const ahead = [await navigator.storage.getDirectory()];
  for (let folder = ahead.pop(); folder; folder = ahead.pop()) {
    for await (const handle of folder.values()) {
      if (handle instanceof FileSystemDirectoryHandle) ahead.push(handle);
      else files.push(handle);
    }
  }
  return files;
}

export async function sizeOfFiles(files: FileSystemFileHandle[]): Promise<number> {
  let sizeBytes = 0;
  for (const file of files) sizeBytes += (await file.getFile()).size;
  return sizeBytes;
}

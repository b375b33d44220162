import type { CopyReport, Files, FolderFile, TaskOptions } from 'offshoot';

/** Some files on show: those of an image, of one of its versions, or of a turn. */
export interface FileSource {
  /** Names a download of the root. */
  name: string;
  files: Files;
  /** Changes whenever the files may have. */
  revision: unknown;
  tar: (folder: string, options: TaskOptions) => ReadableStream<Uint8Array>;
  /** Absent if they can only be read. */
  writing?: Writing;
}

export interface Writing {
  files: Files;
  /** False if files can only be overwritten in place. */
  resizing: boolean;
  add: (files: FolderFile[], options: TaskOptions & { path: string }) => Promise<CopyReport>;
}

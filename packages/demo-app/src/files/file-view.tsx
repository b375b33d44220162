import './file-view.css';
import type { ComponentChildren, VNode } from 'preact';
import { Button } from '../ui/button.tsx';
import { codeOf } from '../ui/error-code.ts';
import { Pending } from '../ui/split.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useAsync } from '../ui/use-async.ts';
import { ContentView } from './content-view.tsx';
import { readContent } from './content.ts';
import {
  askToDeleteEntry,
  askToRenameEntry,
  downloadEntry,
  showFileEditor,
} from './file-actions.tsx';
import type { FileSource } from './file-source.ts';
import { printable } from './paths.ts';

interface FileViewProps {
  source: FileSource;
  path: string;
  onSelect: (path: string | undefined) => void;
  /** Shown under the heading. */
  children?: ComponentChildren;
}

/** One entry, and what can be done with it. */
export function FileView({ source, path, onSelect, children }: FileViewProps): VNode {
  const { files, revision, writing } = source;
  const { value, error } = useAsync(
    async () => ({ files, path, content: await readContent(files, path) }),
    [files, path, revision],
  );
  const content = value?.path === path ? value.content : undefined;
  const type = content?.stat.type;
  const isMissing = ['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '');
  return (
    <>
      <header class="bar tool-bar">
        <h3 class="truncate" title={printable(path)}>
          {printable(path)}
        </h3>
        {writing && content?.isExact && (
          <Button
            icon="edit"
            look="quiet"
            label="Edit file"
            onClick={() => showFileEditor(writing, path, content.text ?? '')}
          >
            Edit
          </Button>
        )}
        {(type === 'file' || type === 'directory') && (
          <Button
            icon="download"
            label={type === 'file' ? 'Download file' : 'Download folder as a tar'}
            onClick={() => attempt(downloadEntry(source, path))}
          />
        )}
        {writing?.resizing && !isMissing && (
          <>
            <Button
              icon="result"
              label="Rename or move"
              onClick={() => askToRenameEntry(writing, path, onSelect)}
            />
            <Button
              icon="trash"
              label="Delete"
              onClick={() => askToDeleteEntry(writing, path, () => onSelect(undefined))}
            />
          </>
        )}
      </header>
      {children}
      {value ? (
        <ContentView key={value.path} {...value} />
      ) : isMissing ? (
        <p class="pane-note">There is nothing at this path here.</p>
      ) : (
        <Pending error={error} />
      )}
    </>
  );
}

import type { FileChange } from 'offshoot';
import type { ComponentChildren, VNode } from 'preact';
import { Icon } from '../ui/icon.tsx';
import { Menu, type MenuItem } from '../ui/menu.tsx';
import { Split } from '../ui/split.tsx';
import { attempt } from '../ui/toasts.tsx';
import { askForNewEntry, downloadEntry, pickAndAdd } from './file-actions.tsx';
import type { FileSource } from './file-source.ts';
import { FileTree } from './file-tree.tsx';
import { FileView } from './file-view.tsx';
import { parentOf } from './paths.ts';

interface FileBrowserProps {
  source: FileSource;
  path?: string;
  onSelect: (path: string | undefined) => void;
  search: string;
  onSearch: (text: string) => void;
  searchKey?: string;
  /** What to mark in the tree. */
  changes?: readonly FileChange[];
  /** Shown under the selected entry's heading. */
  aboutEntry?: ComponentChildren;
  /** Shown while nothing is selected. */
  children: ComponentChildren;
}

/** A tree, and the selected entry. */
export function FileBrowser(props: FileBrowserProps): VNode {
  const { source, path, onSelect, aboutEntry, children, ...tree } = props;
  const { files, revision, writing } = source;
  /** New entries go in the selected folder, or beside the selected file. */
  const inFolder = (act: (folder: string) => unknown) => (): void => {
    const found = files.lstat(path ?? '/').then(
      ({ type }) => (type === 'directory' ? (path ?? '/') : parentOf(path ?? '/')),
      () => '/',
    );
    attempt(found.then(act));
  };
  const adding: MenuItem[] = writing?.resizing
    ? [
        {
          text: 'New file…',
          icon: 'file',
          run: inFolder((at) => askForNewEntry(writing, 'file', at, onSelect)),
        },
        {
          text: 'New folder…',
          icon: 'folder',
          run: inFolder((at) => askForNewEntry(writing, 'folder', at, onSelect)),
        },
        {
          text: 'Add files…',
          icon: 'upload',
          run: inFolder((at) => pickAndAdd(writing, 'files', at)),
        },
        {
          text: 'Add a folder…',
          icon: 'upload',
          run: inFolder((at) => pickAndAdd(writing, 'folder', at)),
        },
      ]
    : [];
  const downloadAll: MenuItem = {
    text: 'Download all',
    icon: 'download',
    detail: '.tar',
    run: () => attempt(downloadEntry(source, '/')),
  };
  return (
    <Split
      list={
        <FileTree {...tree} files={files} revision={revision} selected={path} onSelect={onSelect}>
          <Menu label="File actions" groups={[[...adding, downloadAll]]}>
            <Icon name={adding.length > 0 ? 'plus' : 'more'} />
          </Menu>
        </FileTree>
      }
    >
      {path === undefined ? (
        children
      ) : (
        <FileView source={source} path={path} onSelect={onSelect}>
          {aboutEntry}
        </FileView>
      )}
    </Split>
  );
}

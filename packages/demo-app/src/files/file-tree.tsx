import './file-tree.css';
import type { FileChange, Files } from 'offshoot';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatBytes, formatNumber, messageOf } from '../ui/format.ts';
import { Icon } from '../ui/icon.tsx';
import { Notice } from '../ui/notice.tsx';
import { useAsync } from '../ui/use-async.ts';
import { handleKey, useShortcuts } from '../ui/use-shortcuts.ts';
import { VirtualList } from '../ui/virtual-list/virtual-list.tsx';
import { ChangeMark } from './change-mark.tsx';
import { foldersAbove, parentOf, printable } from './paths.ts';
import { Listings, MAX_MATCHES, type TreeRow } from './tree-rows.ts';

const ROW_HEIGHT = 26;
const PAGE_ROWS = 15;
/** Folders open by themselves while the tree stays within this many rows. */
const SMALL_TREE = 40;

interface FileTreeProps {
  files: Files;
  /** Changes whenever the files may have. */
  revision: unknown;
  selected?: string;
  onSelect: (path: string) => void;
  search: string;
  onSearch: (text: string) => void;
  /** The key that goes to the search field. */
  searchKey?: string;
  changes?: readonly FileChange[];
  /** Controls beside the search field. */
  children?: ComponentChildren;
}

/** A searchable tree of any size. It lists only the open folders, and draws only the rows in view. */
export function FileTree(props: FileTreeProps): VNode {
  const { files, revision, selected, onSelect, search, onSearch, changes, searchKey } = props;
  const id = useId();
  const field = useRef<HTMLInputElement>(null);
  const [opened, setOpened] = useState<ReadonlySet<string>>(new Set());
  const [wasToggled, setToggled] = useState(false);
  const listings = useMemo(() => new Listings(files), [files, revision]);
  const text = search.trim();
  const { value, error } = useAsync(
    async (signal) => {
      if (text) return { rows: await listings.search(text, signal), open: opened };
      // All at once: a tree that unfolds by levels moves its rows from under the pointer.
      const unfolded = wasToggled ? [] : await listings.foldersThatFit(SMALL_TREE);
      const open = new Set([...opened, ...unfolded]);
      return { rows: await listings.rows(open), open };
    },
    [listings, opened, text],
  );
  const rows = value?.rows;
  const open = wasToggled || !value ? opened : value.open;
  const marks = useMemo(() => new Map(changes?.map(({ path, kind }) => [path, kind])), [changes]);
  const index = useMemo(
    () => rows?.findIndex(({ path }) => path === selected) ?? -1,
    [rows, selected],
  );
  const target = useMemo(() => (index < 0 ? undefined : { index }), [index]);

  useLayoutEffect(() => {
    const above = foldersAbove(selected ?? '/');
    if (above.some((path) => !opened.has(path))) setOpened((old) => new Set([...old, ...above]));
  }, [selected]);
  useShortcuts(searchKey ? { [searchKey]: () => field.current?.select() } : {});

  const isOpen = ({ entry, path }: TreeRow): boolean | undefined =>
    entry.type === 'directory' && !text ? open.has(path) : undefined;
  const toggle = (row: TreeRow | undefined): void => {
    if (!row || isOpen(row) === undefined) return;
    const next = new Set(open);
    if (!next.delete(row.path)) next.add(row.path);
    setToggled(true);
    setOpened(next);
  };
  const moveTo = (to: number): void => {
    const row = rows?.[Math.max(0, Math.min(to, rows.length - 1))];
    if (row) onSelect(row.path);
  };
  const current = rows?.[index];
  const keys = {
    ArrowDown: () => moveTo(index + 1),
    ArrowUp: () => moveTo(index - 1),
    PageDown: () => moveTo(index + PAGE_ROWS),
    PageUp: () => moveTo(index - PAGE_ROWS),
    Home: () => moveTo(0),
    End: () => moveTo(Infinity),
    Enter: () => toggle(current),
    ArrowRight: () => (current && isOpen(current) === false ? toggle(current) : moveTo(index + 1)),
    ArrowLeft() {
      if (current && isOpen(current)) toggle(current);
      else if (current?.depth) onSelect(parentOf(current.path));
    },
  };
  const enterTree = (): void => {
    document.getElementById(id)?.focus();
    moveTo(Math.max(0, index));
  };

  const renderRow = (at: number): VNode | undefined => {
    const row = rows?.[at];
    return (
      row && (
        <div
          id={`${id}-${at}`}
          class={at === Math.max(0, index) ? 'option tree-row cursor' : 'option tree-row'}
          style={{ paddingLeft: `${4 + Math.min(row.depth, 12) * 14}px` }}
          role="treeitem"
          aria-label={printable(text ? row.path : row.entry.name)}
          aria-level={row.depth + 1}
          aria-expanded={isOpen(row)}
          aria-selected={at === index}
          title={printable(row.path)}
          onClick={() => {
            onSelect(row.path);
            toggle(row);
          }}
        >
          <RowText row={row} isOpen={isOpen(row)} isMatch={!!text} kind={marks.get(row.path)} />
        </div>
      )
    );
  };
  return (
    <>
      <div class="bar tool-bar">
        <input
          ref={field}
          type="search"
          aria-label="Find a file"
          placeholder="Find a file"
          value={search}
          onInput={(event) => onSearch(event.currentTarget.value)}
          onKeyDown={(event) => handleKey(event, { ArrowDown: enterTree, Enter: enterTree })}
        />
        {props.children}
      </div>
      {error !== undefined && (
        <Notice banner tone="danger">
          {messageOf(error)}
        </Notice>
      )}
      {rows?.length === 0 && <p class="pane-note">{text ? 'No path matches.' : 'No files.'}</p>}
      {text && rows?.length === MAX_MATCHES && (
        <p class="pane-note">The first {formatNumber(MAX_MATCHES)} matches.</p>
      )}
      <VirtualList
        count={rows?.length ?? 0}
        estimate={ROW_HEIGHT}
        target={target}
        renderRow={renderRow}
        attributes={{
          id,
          role: 'tree',
          'aria-label': 'Files',
          'aria-activedescendant': index < 0 ? undefined : `${id}-${index}`,
          onKeyDown: (event) => handleKey(event, keys),
        }}
      />
    </>
  );
}

interface RowTextProps {
  row: TreeRow;
  isOpen?: boolean;
  isMatch: boolean;
  kind?: FileChange['kind'];
}

function RowText({ row: { entry, path, error }, isOpen, isMatch, kind }: RowTextProps): VNode {
  const icon = entry.type === 'directory' ? 'folder' : entry.type === 'symlink' ? 'link' : 'file';
  return (
    <>
      <Icon name={isOpen === undefined ? icon : isOpen ? 'down' : 'right'} />
      <span class="truncate">
        {printable(entry.name)}
        {isMatch && <span class="muted"> {printable(parentOf(path))}</span>}
      </span>
      {kind && <ChangeMark kind={kind} />}
      {error !== undefined && (
        <span class="badge danger" title={messageOf(error)}>
          Unreadable
        </span>
      )}
      <small class="push-right">{entry.type === 'file' && formatBytes(entry.size)}</small>
    </>
  );
}

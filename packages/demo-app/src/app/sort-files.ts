import type { IncomingFile } from '../ui/incoming-files.ts';
import { kindOf, TURN_LOG } from './file-kind.ts';

/** What was dropped or picked, by what is to be done with it. */
export interface SortedFiles {
  /** Each becomes a workspace of its own. */
  stores: { name: string; source: File | IncomingFile[] }[];
  /** For the conversation importer, which tells their formats apart and refuses the rest. */
  conversations: File[];
  /** For the inspector, which does the same. */
  images: File[];
  /** Each belongs to a database. */
  wals: File[];
  /** Each can become an image. The paths count from inside it. */
  folders: { name: string; files: IncomingFile[] }[];
}

const CHATGPT_CONVERSATIONS = /\/conversations(?:-\d+)?\.json$/;
const CONVERSATION_NAME = /\.(?:json|jsonl|ndjson|traj|zip)$/i;
const IMAGE_NAME = /\.(?:tcow|tfs|orb|db|db-wal|db-shm)$/i;
const HIDDEN = /(?:^|\/)\./;

/** In the inspector, a folder or an unknown file is taken as meant for it. */
export async function sortFiles(
  files: readonly IncomingFile[],
  inInspector = false,
): Promise<SortedFiles> {
  const sorted: SortedFiles = { stores: [], conversations: [], images: [], wals: [], folders: [] };
  let rest = files;

  for (const log of files.filter(({ path }) => TURN_LOG.test(path))) {
    const folder = log.path.slice(0, -'turns/turns.log'.length);
    const source = rest.filter(({ path }) => path.startsWith(folder));
    sorted.stores.push({ name: folder.split('/').at(-2) ?? 'cxdb', source });
    rest = rest.filter(({ path }) => !path.startsWith(folder));
  }

  const loose: File[] = [];
  const byFolder = new Map<string, IncomingFile[]>();
  for (const { path, file } of rest) {
    const [name = '', ...inside] = path.split('/');
    if (inside.length === 0) loose.push(file);
    else if (!byFolder.get(name)?.push({ path: inside.join('/'), file }))
      byFolder.set(name, [{ path: inside.join('/'), file }]);
  }
  for (const [name, all] of byFolder) {
    const toOpen = filesToOpen(all, inInspector);
    if (toOpen.length === 0) sorted.folders.push({ name, files: all });
    for (const { file } of toOpen) loose.push(file);
  }

  for (const file of loose) {
    // SQLite's shared-memory index is rebuilt from the other two files.
    if (loose.some(({ name }) => file.name === `${name}-shm`)) continue;
    const kind = await kindOf(file);
    if (kind === 'workspace')
      sorted.stores.push({ name: file.name.replace(/\.\w+$/, ''), source: file });
    else if (kind === 'wal') sorted.wals.push(file);
    else if (kind === 'image' || (kind === 'other' && inInspector)) sorted.images.push(file);
    else sorted.conversations.push(file);
  }
  return sorted;
}

/** A folder of nothing but runs, or of nothing but images, is opened file by file. */
function filesToOpen(all: IncomingFile[], inInspector: boolean): IncomingFile[] {
  const shown = all.filter(({ path }) => !HIDDEN.test(path));
  if (shown.every(({ path }) => IMAGE_NAME.test(path))) return shown;
  if (inInspector) return [];
  // An unzipped ChatGPT download has pictures and account data beside its conversations.
  const downloads = shown.filter(({ path }) => CHATGPT_CONVERSATIONS.test(`/${path}`));
  if (downloads.length > 0) return downloads;
  return shown.every(({ path }) => CONVERSATION_NAME.test(path)) ? shown : [];
}

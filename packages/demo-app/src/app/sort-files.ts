import type { IncomingFile } from '../ui/incoming-files.ts';

/** What was dropped or picked, by what is to be done with it. */
export interface SortedFiles {
  /** Each becomes a workspace of its own. */
  stores: { name: string; source: File | IncomingFile[] }[];
  /** For the conversation importer, which tells their formats apart and refuses the rest. */
  conversations: File[];
}

const TURN_LOG = /(?:^|\/)turns\/turns\.log$/;
const CHATGPT_CONVERSATIONS = /\/conversations(?:-\d+)?\.json$/;
const HIDDEN = /(?:^|\/)\./;

export async function sortFiles(files: readonly IncomingFile[]): Promise<SortedFiles> {
  const sorted: SortedFiles = { stores: [], conversations: [] };
  let rest = files;

  for (const log of files.filter(({ path }) => TURN_LOG.test(path))) {
    const folder = log.path.slice(0, -'turns/turns.log'.length);
    const source = rest.filter(({ path }) => path.startsWith(folder));
    sorted.stores.push({ name: folder.split('/').at(-2) ?? 'cxdb', source });
    rest = rest.filter(({ path }) => !path.startsWith(folder));
  }

  // An unzipped ChatGPT download has pictures and account data beside its conversations.
  const downloads = rest.filter(({ path }) => CHATGPT_CONVERSATIONS.test(path));
  const isClutter = (path: string): boolean =>
    (path.includes('/') && HIDDEN.test(path)) ||
    (!CHATGPT_CONVERSATIONS.test(path) &&
      downloads.some((found) => path.startsWith(found.path.replace(/[^/]*$/, ''))));

  for (const { path, file } of rest) {
    if (isClutter(path)) continue;
    if (await isTar(file))
      sorted.stores.push({ name: file.name.replace(/\.\w+$/, ''), source: file });
    else sorted.conversations.push(file);
  }
  return sorted;
}

/** The magic number is followed by a zero byte, which the same word in a text file is not. */
async function isTar(file: Blob): Promise<boolean> {
  const magic = await file.slice(257, 265).text();
  return magic.startsWith('ustar\0') || magic === 'ustar  \0';
}

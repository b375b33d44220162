import { toUtf8 } from '@offshoot/core/base/bytes.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { runSteps } from '@offshoot/core/base/steps.ts';
import { diffTrees } from '@offshoot/core/fs/diff.ts';
import type { FileChange, FileSystem } from '@offshoot/core/fs/file-system.ts';
import type { ImageEngine } from '@offshoot/core/fs/image.ts';
import { lookUp } from '@offshoot/core/fs/lookup.ts';
import type { FilesRef } from '@offshoot/core/workspace/api.ts';
import type { WorkspaceHost } from '@offshoot/core/workspace/host.ts';
import { atMostOneOf, JSON_OPTION, noneOf, parseNumber, type Command } from '../command.ts';
import { withImage } from '../images/image-file.ts';
import { historyOf, is } from '../images/kinds.ts';
import { patchOf } from '../images/patch.ts';
import { filesOf, STORE_OPTIONS, storeFilesOf } from '../images/selection.ts';
import { withSource } from '../images/source.ts';
import { isStore, withHost } from '../open-store.ts';

const LETTERS = { added: 'A', changed: 'M', deleted: 'D' };

interface Comparison {
  changes: FileChange[];
  from: FileSystem | undefined;
  to: FileSystem;
}

export const diffCommand: Command<[string] | [string, string] | [string, string, string]> = {
  name: 'diff',
  operands: ['PATH', '[FROM]', '[TO]'],
  summary: 'List what differs between two sets of files',
  details:
    'FROM and TO are layers, snapshots or turns, and TO defaults to the present files. Without ' +
    'them it shows the latest changes. If FROM is no number, it is another image or folder.',
  options: {
    ...STORE_OPTIONS,
    patch: { short: 'u', help: 'Print a unified diff of the text files' },
    json: JSON_OPTION,
  },
  async run([path, first, second], given, terminal) {
    atMostOneOf(given, 'patch', 'json');
    const show = ({ changes, from, to }: Comparison): Promise<void> => {
      if (given.patch) return terminal.printContent(patchesOf(changes, from, to), false);
      const rows = changes.map(({ path, kind, before, after }) => ({
        path,
        kind,
        type: (after ?? before)?.type,
        sizeBefore: before?.size,
        sizeAfter: after?.size,
      }));
      const lines = rows.map(
        ({ path, kind, type }) => `${LETTERS[kind]} ${path}${type === 'directory' ? '/' : ''}`,
      );
      return terminal.printResult(given.json, rows, lines);
    };
    const compare = async (from: FileSystem, to: FileSystem): Promise<void> =>
      show({ changes: await runSteps(diffTrees(from, to), terminal.task), from, to });

    if (first !== undefined && second === undefined && !/^\d+$/.test(first)) {
      return withSource(path, given, terminal, (from) =>
        withSource(first, {}, terminal, (to) => compare(from.files, to.files)),
      );
    }
    const fromId = first === undefined ? undefined : parseNumber(first, 'FROM');
    const toId = second === undefined ? undefined : parseNumber(second, 'TO');
    if (toId !== undefined) noneOf(given, Object.keys(STORE_OPTIONS), 'takes the place of TO');
    const toRef = storeFilesOf(given);
    if (toRef === undefined && !(await isStore(path, terminal))) {
      return withImage(path, 'read', terminal, (image) => {
        if (
          fromId !== undefined ||
          given.patch ||
          !is(image, 'agentfs') ||
          !image.summary().isOverlay
        ) {
          return show(inImage(image, path, fromId, toId));
        }
        const changes = image
          .changes()
          .map(({ path, kind }) => ({ path, kind, after: lookUp(image, path) }));
        return show({ changes, from: undefined, to: image });
      });
    }
    const ref = toRef ?? toId;
    if (ref === undefined) {
      throw new OffshootError('EINVAL', `${path} is a store. Give two turns, --turn or --context.`);
    }
    return withHost(path, 'read', terminal, async (host) => {
      return compare(
        await filesOf(host, fromId ?? turnBefore(host, ref)),
        await filesOf(host, ref),
      );
    });
  },
};

function turnBefore({ store }: WorkspaceHost, ref: FilesRef): number {
  if (typeof ref === 'number') return store.turn(ref, { values: false }).parentId;
  return store.context(ref.contextId).headId;
}

function inImage(image: ImageEngine, name: string, fromId?: number, toId?: number): Comparison {
  const history = historyOf(image, name);
  // A TCOW's present files are its last layer.
  const from = fromId ?? history.versions().at(is(image, 'tcow') ? -2 : -1)?.id;
  return {
    changes: history.diff(from, toId),
    from: from === undefined ? undefined : history.at(from),
    to: toId === undefined ? image : history.at(toId),
  };
}

function* patchesOf(
  changes: FileChange[],
  from: FileSystem | undefined,
  to: FileSystem,
): Generator<Uint8Array> {
  for (const change of changes) {
    yield toUtf8(Array.from(patchOf(change, from, to), (line) => `${line}\n`).join(''));
  }
}

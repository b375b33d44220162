import { OffshootError } from '../base/errors.ts';
import { isBytes } from '../base/plain-value.ts';
import type { FileSystem } from '../fs/file-system.ts';
import { walk } from '../fs/walk.ts';
import type { SeededRandom } from './seeded-random.ts';

type Change =
  | 'writeFile'
  | 'appendFile'
  | 'write'
  | 'truncate'
  | 'mkdir'
  | 'rmdir'
  | 'unlink'
  | 'rm'
  | 'rename'
  | 'symlink'
  | 'link'
  | 'mknod'
  | 'chmod'
  | 'chown';

/** One call, as data that can be replayed. */
export type FileOperation = {
  [Call in Change]: { call: Call; args: Parameters<FileSystem[Call]> };
}[Change];

export interface RandomFileOptions {
  /** The longest content of one call. Defaults to 10,000. */
  maxBytes?: number;
  /** Leaves `..` and `/` out of symlinks, for a subject that would follow them past its root. */
  inwardLinks?: boolean;
}

/** Few, so that they collide. Their order by bytes is not their order by UTF-16 or by path. */
const NAMES = ['a', 'ab', 'a-b', 'b', 'c', 'Ａ', '😀'];
const MODES = [0o700, 0o750, 0o755, 0o777];

/** A call that suits the model's capabilities and, more often than not, its entries. */
export function randomFileOperation(
  random: SeededRandom,
  model: FileSystem,
  { maxBytes = 10_000, inwardLinks = false }: RandomFileOptions = {},
): FileOperation {
  const entries = [...walk(model)];
  const child = (parent: string): string => `${parent}/${random.pick(NAMES)}`;
  const existing = (type?: string): string => {
    const suited = entries.filter(({ stat }) => stat.type === type);
    const choices = suited.length > 0 && !random.oneIn(6) ? suited : entries;
    return choices.length === 0 || random.oneIn(12) ? child('') : random.pick(choices).path;
  };
  const fresh = (): string => child(random.oneIn(3) ? '' : existing('directory'));
  const either = (): string => (random.oneIn(2) ? fresh() : existing('file'));
  const size = (): number => (random.oneIn(8) ? 0 : random.below(random.oneIn(4) ? maxBytes : 40));
  const bytes = (): Uint8Array => random.bytes(size());
  const target = (): string => {
    const outward = inwardLinks ? [] : [existing(), `..${child('')}`];
    return random.pick([random.pick(NAMES), existing().slice(1), ...outward]);
  };
  const { symlinks, hardLinks, specialFiles, modes, owners } = model.capabilities;
  const choices: [weight: number | false, make: () => FileOperation][] = [
    [8, () => ({ call: 'writeFile', args: [either(), bytes(), { exclusive: random.oneIn(6) }] })],
    [2, () => ({ call: 'appendFile', args: [either(), bytes()] })],
    [3, () => ({ call: 'write', args: [existing('file'), bytes(), size()] })],
    [2, () => ({ call: 'truncate', args: [existing('file'), size()] })],
    [4, () => ({ call: 'mkdir', args: [fresh()] })],
    [1, () => ({ call: 'mkdir', args: [child(fresh()), { recursive: true }] })],
    [1, () => ({ call: 'rmdir', args: [existing('directory')] })],
    [2, () => ({ call: 'unlink', args: [existing('file')] })],
    [2, () => ({ call: 'rm', args: [existing(), { recursive: !random.oneIn(4) }] })],
    [4, () => ({ call: 'rename', args: [existing(), random.oneIn(3) ? existing() : fresh()] })],
    [symlinks && 2, () => ({ call: 'symlink', args: [target(), fresh()] })],
    [hardLinks && 2, () => ({ call: 'link', args: [existing('file'), fresh()] })],
    [specialFiles && 1, () => ({ call: 'mknod', args: [fresh(), { type: 'fifo' }] })],
    [modes && 1, () => ({ call: 'chmod', args: [existing(), random.pick(MODES)] })],
    [owners && 1, () => ({ call: 'chown', args: [existing(), random.below(3), random.below(3)] })],
  ];
  return random.pick(
    choices.flatMap(([weight, make]) => Array.from({ length: weight || 0 }, () => make)),
  )();
}

const REFUSALS = /^E(NOENT|EXIST|NOTDIR|ISDIR|NOTEMPTY|LOOP|PERM|ACCES|BUSY|INVAL|NOTSUP)$/;

/** Returns `ok`, or the code that the call is refused with. A failure of the device is thrown. */
export function applyFileOperation(files: FileSystem, { call, args }: FileOperation): string {
  try {
    (files[call] as (...given: unknown[]) => unknown)(...args);
    return 'ok';
  } catch (error) {
    if (error instanceof OffshootError && REFUSALS.test(error.code)) return error.code;
    throw error;
  }
}

/** Applies a call to the subject and then to the model, and throws unless both answer alike. */
export function applyToBoth(
  model: FileSystem,
  subject: FileSystem,
  operation: FileOperation,
): string {
  const found = applyFileOperation(subject, operation);
  const wanted = applyFileOperation(model, operation);
  if (found === wanted) return found;
  const args = operation.args.map((arg) =>
    isBytes(arg) ? `${arg.length} bytes` : JSON.stringify(arg),
  );
  throw new Error(`Expected ${wanted} of ${operation.call}(${args.join(', ')}), but got ${found}.`);
}

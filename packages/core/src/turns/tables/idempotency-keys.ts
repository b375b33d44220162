import { finish, type Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { Findings } from '../findings.ts';
import type { StagedFile } from '../storage/staged-file.ts';
import type { AppendOptions } from '../types.ts';
import { JsonLog } from './json-log.ts';

/** A receipt is a key that a reconnecting client made up, and needs only until it has its answer. */
export type KeyEntry = [contextId: number, key: string, turnId: number, isReceipt?: 1];

/** How many receipts a compaction keeps, for the clients that are away meanwhile. */
const KEPT_RECEIPTS = 65_536;

function isEntry(value: unknown): value is KeyEntry {
  if (!Array.isArray(value)) return false;
  const [contextId, key, turnId] = value as unknown[];
  return Number.isSafeInteger(contextId) && typeof key === 'string' && Number.isSafeInteger(turnId);
}

function nameOf(contextId: number, key: string): string {
  return `${contextId}:${key}`;
}

/**
 * The turn that each keyed append made. Most stores have no keys, so they are read on first use.
 * Receipts come with every append of a tab, so they are read only when an append is repeated.
 */
export class IdempotencyKeys {
  readonly #log: JsonLog<KeyEntry>;
  #keys: Map<string, KeyEntry> | undefined;
  #receipts: Map<string, KeyEntry> | undefined;
  /** On a socket, a first attempt can arrive after its repeat. */
  readonly #repeats = new Map<string, KeyEntry>();

  constructor(file: StagedFile, codecs: Codecs) {
    this.#log = new JsonLog(file, 'OFSHKEYS', codecs);
  }

  /** Reads at once only what may need mending, since that has to happen before any write. */
  *load(findings: Findings): Steps<void> {
    const { size, vouchedSize } = this.#log.file;
    if (findings.isSalvaging) {
      this.#keys = yield* this.#read(findings, false);
      this.#receipts = new Map();
    } else if (size !== vouchedSize) {
      yield* this.#log.load(size > vouchedSize ? vouchedSize : 0, findings, isEntry);
    }
  }

  turnIdOf(contextId: number, key: string, retry?: AppendOptions['retry']): number | undefined {
    if (retry === 'first' && this.#repeats.size === 0) return undefined;
    const name = nameOf(contextId, key);
    if (!retry) return this.#loadedKeys().get(name)?.[2];
    if (retry === 'first') return this.#repeats.get(name)?.[2];
    return (this.#repeats.get(name) ?? this.#loadedReceipts().get(name))?.[2];
  }

  add([contextId, key, turnId, isReceipt]: KeyEntry, retry?: AppendOptions['retry']): void {
    const entry: KeyEntry = [contextId, key, turnId];
    if (isReceipt ?? retry) entry[3] = 1;
    else this.#loadedKeys().set(nameOf(contextId, key), entry);
    if (retry === 'repeat') this.#repeats.set(nameOf(contextId, key), entry);
    else if (entry[3]) this.#receipts = undefined;
    this.#log.append(entry);
  }

  /** The callers' own keys, which are all that salvaging keeps. */
  entries(): Iterable<KeyEntry> {
    return this.#loadedKeys().values();
  }

  /** Copies the log from byte `from` on, into one that has not been read. Returns where it ended. */
  *copyTo(
    target: IdempotencyKeys,
    from: number,
    isWanted: (entry: KeyEntry) => boolean,
  ): Steps<number> {
    const each = (visit: (entry: KeyEntry) => void): Steps<void> =>
      this.#log.load(from, new Findings('open'), (value) => {
        if (isEntry(value) && isWanted(value)) visit(value);
        return isEntry(value);
      });
    let surplus = -KEPT_RECEIPTS;
    yield* each((entry) => (surplus += entry[3] === 1 ? 1 : 0));
    yield* each((entry) => {
      const isOld = entry[3] === 1 && surplus-- > 0;
      if (!isOld || this.#repeats.has(nameOf(entry[0], entry[1]))) target.#log.append(entry);
    });
    return this.#log.file.size;
  }

  #loadedKeys(): Map<string, KeyEntry> {
    return (this.#keys ??= finish(this.#read(new Findings('open'), false)));
  }

  #loadedReceipts(): Map<string, KeyEntry> {
    return (this.#receipts ??= finish(this.#read(new Findings('open'), true)));
  }

  *#read(findings: Findings, wantsReceipts: boolean): Steps<Map<string, KeyEntry>> {
    const entries = new Map<string, KeyEntry>();
    yield* this.#log.load(0, findings, (value) => {
      if (!isEntry(value)) return false;
      if ((value[3] === 1) === wantsReceipts) entries.set(nameOf(value[0], value[1]), value);
      return true;
    });
    return entries;
  }
}

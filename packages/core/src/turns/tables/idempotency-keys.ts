import { finish, type Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import { Findings } from '../findings.ts';
import type { StagedFile } from '../storage/staged-file.ts';
import { JsonLog } from './json-log.ts';

export type KeyEntry = [contextId: number, key: string, turnId: number];

function isEntry(value: unknown): value is KeyEntry {
  if (!Array.isArray(value)) return false;
  const [contextId, key, turnId] = value as unknown[];
  return Number.isSafeInteger(contextId) && typeof key === 'string' && Number.isSafeInteger(turnId);
}

/** The turn that each keyed append made. Most stores have none, so they are read on first use. */
export class IdempotencyKeys {
  readonly #log: JsonLog<KeyEntry>;
  #turnIds: Map<string, number> | undefined;

  constructor(file: StagedFile, codecs: Codecs) {
    this.#log = new JsonLog(file, 'OFSHKEYS', codecs);
  }

  /** Reads at once only what may need mending, since that has to happen before any write. */
  *load(findings: Findings): Steps<void> {
    const { size, vouchedSize } = this.#log.file;
    if (findings.isSalvaging || size !== vouchedSize) this.#turnIds = yield* this.#read(findings);
  }

  turnIdOf(contextId: number, key: string): number | undefined {
    return this.#loaded().get(`${contextId}:${key}`);
  }

  add(entry: KeyEntry): void {
    const [contextId, key, turnId] = entry;
    this.#loaded().set(`${contextId}:${key}`, turnId);
    this.#log.append(entry);
  }

  *entries(): Generator<KeyEntry, void> {
    for (const [name, turnId] of this.#loaded()) {
      const colon = name.indexOf(':');
      yield [Number(name.slice(0, colon)), name.slice(colon + 1), turnId];
    }
  }

  #loaded(): Map<string, number> {
    return (this.#turnIds ??= finish(this.#read(new Findings('open'))));
  }

  *#read(findings: Findings): Steps<Map<string, number>> {
    const turnIds = new Map<string, number>();
    yield* this.#log.load(0, findings, (value) => {
      if (isEntry(value)) turnIds.set(`${value[0]}:${value[1]}`, value[2]);
      return isEntry(value);
    });
    return turnIds;
  }
}

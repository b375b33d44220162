import { equalBytes, fromUtf8, toUtf8 } from '../../base/bytes.ts';
import { KIB } from '../../base/limits.ts';
import type { Steps } from '../../base/steps.ts';
import type { Codecs } from '../../codec/codecs.ts';
import type { Findings } from '../findings.ts';
import type { StagedFile } from '../storage/staged-file.ts';
import { Column } from './column.ts';
import { metaEnd, metaStart } from './records.ts';
import { endAt, Scanner } from './scanner.ts';
import type { TurnTree } from './turn-tree.ts';

const MAX_NAME_BYTES = 64 * KIB;
const TAG_BYTES = 8;

export interface TurnType {
  name: string;
  version: number;
}

interface KnownType extends TurnType {
  /** Counted from 1. */
  number: number;
  nameBytes: Uint8Array;
  tag: Uint8Array;
}

/** Each turn's type and payload size, which the log's fixed records have no room for. */
export class TurnMeta {
  readonly #typeNumbers = new Column(Uint32Array);
  readonly #sizes = new Column(Uint32Array);
  readonly columns = [this.#typeNumbers, this.#sizes];
  readonly #types: KnownType[] = [];
  readonly #typesByKey = new Map<string, KnownType>();
  readonly #file: StagedFile;
  readonly #tree: TurnTree;
  readonly #codecs: Codecs;
  #latest: KnownType | undefined;

  constructor(file: StagedFile, tree: TurnTree, codecs: Codecs) {
    this.#file = file;
    this.#tree = tree;
    this.#codecs = codecs;
  }

  /** In the order in which `intern` met them. */
  get types(): TurnType[] {
    return this.#types.map(({ name, version }) => ({ name, version }));
  }

  typeOf(row: number): KnownType | undefined {
    return this.#types[this.#typeNumbers.get(row) - 1];
  }

  sizeOf(row: number): number {
    return this.#sizes.get(row);
  }

  intern({ name, version }: TurnType): KnownType {
    // Most turns have the type of the one before.
    if (this.#latest?.name === name && this.#latest.version === version) return this.#latest;
    const key = `${version}:${name}`;
    let type = this.#typesByKey.get(key);
    if (!type) {
      const nameBytes = toUtf8(name);
      const tag = this.#codecs.blake3(nameBytes).slice(0, TAG_BYTES);
      type = { name, version, number: this.#types.length + 1, nameBytes, tag };
      this.#types.push(type);
      this.#typesByKey.set(key, type);
    }
    return (this.#latest = type);
  }

  add(row: number, type: KnownType, codec: number, size: number): void {
    const nameLength = type.nameBytes.length;
    const record = this.#file.extend(metaStart.size + nameLength + metaEnd.size);
    metaStart.write(record, 0, { id: this.#tree.idOf(row), nameLength });
    record.set(type.nameBytes, metaStart.size);
    const end = { typeVersion: type.version, codec, compression: 0, size };
    metaEnd.write(record, metaStart.size + nameLength, end);
    this.#typeNumbers.set(row, type.number);
    this.#sizes.set(row, size);
  }

  *load(from: number, findings: Findings): Steps<void> {
    const scanner = new Scanner(this.#file);
    let type: KnownType | undefined;
    let [at, end] = [from, from];
    while (at < this.#file.size) {
      const progress = scanner.progress(at);
      if (progress) yield progress;
      const record = this.#recordAt(scanner, at);
      const row = record ? this.#tree.rowOf(metaStart.get.id(record, 0)) : 0;
      // There are no checksums here, so after damage only a first record of a turn is believed.
      if (!record || row === 0 || (at > end && this.typeOf(row))) {
        at++;
        continue;
      }
      if (at > end) findings.damage(this.#file.name, end, 'a record names no turn.');
      const nameEnd = record.length - metaEnd.size;
      const name = record.subarray(metaStart.size, nameEnd);
      const version = metaEnd.get.typeVersion(record, nameEnd);
      if (type?.version !== version || !equalBytes(type.nameBytes, name)) {
        type = this.intern({ name: fromUtf8(name), version });
      }
      this.#typeNumbers.set(row, type.number);
      this.#sizes.set(row, metaEnd.get.size(record, nameEnd));
      at = end = at + record.length;
    }
    endAt(this.#file, end, findings);
  }

  #recordAt(scanner: Scanner, at: number): Uint8Array | undefined {
    const start = scanner.seek(at, metaStart.size);
    const nameLength = start < 0 ? Infinity : metaStart.get.nameLength(scanner.bytes, start);
    if (nameLength > MAX_NAME_BYTES) return undefined;
    return scanner.view(at, metaStart.size + nameLength + metaEnd.size);
  }
}

// What CXDB's clients ask of a store beyond its own API. Every check comes before the first write.
import { fromHex, toHex } from '../base/bytes.ts';
import { messageOf, OffshootError } from '../base/errors.ts';
import { entriesOf } from './cxdb-tree.ts';
import type { Engine } from './engine.ts';
import { findTurn } from './lookup.ts';
import { Codec, decodePayload } from './payload.ts';
import type { StoreState } from './store-state.ts';
import { Compression } from './tables/records.ts';

/** How long compaction spares a blob that waits for its tree to be attached. */
const LOOSE_MS = 60 * 60 * 1000;

/** By hash, oldest first: when each blob was put that no attached tree has reached since. */
const looseByStore = new WeakMap<StoreState, Map<string, number>>();
const strictUtf8 = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export interface SentPayload {
  payload: Uint8Array;
  compression: number;
  /** Of the payload once it is uncompressed. */
  size: number;
  hash: string;
}

function refusal(message: string, cause?: unknown): OffshootError {
  return new OffshootError('EINVAL', message, { cause });
}

function checkHash({ state }: Engine, bytes: Uint8Array, hash: string): void {
  const actual = toHex(state.codecs.blake3(bytes));
  if (actual !== hash)
    throw refusal(`The payload's BLAKE3 hash is ${actual}, not the stated ${hash}.`);
}

/** The uncompressed payload, if it is what the client says it is. */
export function checkedPayload(engine: Engine, sent: SentPayload, maxBytes: number): Uint8Array {
  const { compression, size, hash } = sent;
  let bytes = sent.payload;
  if (size > maxBytes) {
    throw new OffshootError('ELIMIT', `A payload may have ${maxBytes} bytes at most, not ${size}.`);
  }
  if (compression === Compression.zstd) {
    try {
      engine.state.codecs.decompress(sent.payload, (bytes = new Uint8Array(size)));
    } catch (cause) {
      throw refusal(messageOf(cause), cause);
    }
  } else if (compression !== Compression.none) {
    throw refusal(`The compression must be 0 (none) or 1 (zstd), not ${compression}.`);
  }
  if (bytes.length !== size) {
    throw refusal(`The payload's length is ${bytes.length}, not the stated ${size}.`);
  }
  checkHash(engine, bytes, hash);
  return bytes;
}

/** A key that is no text starts with a lone surrogate, which no UTF-8 decodes to. */
export function keyOf(bytes: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(bytes) || undefined;
  } catch {
    return `\udc00${toHex(bytes)}`;
  }
}

/** The blobs that a client may be about to attach. */
export function looseBlobs(state: StoreState): Map<string, number> {
  const loose = looseByStore.get(state) ?? new Map<string, number>();
  looseByStore.set(state, loose);
  for (const [hash, putAt] of loose) {
    if (Date.now() - putAt < LOOSE_MS) break;
    loose.delete(hash);
  }
  return loose;
}

/** Returns whether the blob is new. */
export function putBlob(engine: Engine, hash: string, bytes: Uint8Array): boolean {
  checkHash(engine, bytes, hash);
  return engine.state.write(({ blobs }) => {
    const isNew = !blobs.has(fromHex(hash));
    if (isNew) blobs.put(fromHex(hash), bytes, engine.compress);
    const loose = looseBlobs(engine.state);
    loose.delete(hash);
    loose.set(hash, Date.now());
    return isNew;
  });
}

/** The tree need not be in the pack, since it may live elsewhere. */
export function attachRoot({ state, reader }: Engine, turnId: number, root: string): void {
  state.write((tables) => {
    const row = findTurn(tables, turnId);
    releaseTree(state, root);
    tables.roots.attach(row, fromHex(root));
    reader.forget(row);
  });
}

/** From here on the turn keeps these blobs, and they go when it does. */
function releaseTree(state: StoreState, root: string): void {
  const loose = looseBlobs(state);
  const links = [{ hash: fromHex(root), isTree: true }];
  for (let link = links.pop(); link; link = links.pop()) {
    const bytes =
      loose.delete(toHex(link.hash)) && link.isTree && state.tables.blobs.read(link.hash);
    if (!bytes) continue;
    for (const { hash, type } of entriesOf(decodePayload(bytes, Codec.messagePack, state.codecs))) {
      links.push({ hash, isTree: type === 'directory' });
    }
  }
}

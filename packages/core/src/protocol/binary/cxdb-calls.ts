// CXDB's messages as calls of the service, so that they share its flushes with every other client.
import { OffshootError } from '../../base/errors.ts';
import { attachRoot, checkedPayload, keyOf, putBlob } from '../../turns/raw-access.ts';
import type { ContextInfo, TurnInfo } from '../../turns/types.ts';
import type { WorkspaceHost } from '../../workspace/host.ts';
import type { Call } from '../operation.ts';
import { OPERATIONS } from '../operations.ts';
import * as Message from './cxdb-messages.ts';
import { CxdbType } from './cxdb-messages.ts';
import { PROTOCOL_VERSION, type Frame } from './frame.ts';
import { partsOf, readWhole } from './shapes.ts';

export interface Peer {
  connectionId: number;
  maxFrameBytes: number;
}

/** Gives the parts of the reply's body. */
export type CxdbCall = Call<WorkspaceHost, [frame: Frame, peer: Peer], Uint8Array[]>;

const INFO_ONLY = { values: false };
/** What a turn takes in a reply, besides its type's name and its payload. */
const TURN_BYTES = 76;

function read(run: CxdbCall['run']): CxdbCall {
  return { kind: 'call', run };
}

function writeLike({ prepare, commit }: Omit<CxdbCall, 'run'>, run: CxdbCall['run']): CxdbCall {
  return { kind: 'call', prepare, commit, run };
}

function headParts({ id, headId, length }: ContextInfo): Uint8Array[] {
  return partsOf(Message.headReply, {
    contextId: id,
    turnId: headId,
    depth: Math.max(0, length - 1),
  });
}

/** More than this can never fit, so no more are looked up. */
function capped(limit: number, { maxFrameBytes }: Peer): number {
  return Math.min(limit, Math.ceil(maxFrameBytes / (TURN_BYTES - 4)) + 1);
}

function toWireTurns(
  { store }: WorkspaceHost,
  turns: TurnInfo[],
  withPayloads: boolean,
  { maxFrameBytes }: Peer,
): Message.WireTurn[] {
  const sizeBytes = turns.reduce(
    (sum, { type, size }) => sum + TURN_BYTES + type.length + (withPayloads ? size : 0),
    0,
  );
  if (sizeBytes > maxFrameBytes) {
    throw new OffshootError(
      'ELIMIT',
      `These turns do not fit in a frame of ${maxFrameBytes} bytes. Ask for fewer, or for no payloads.`,
    );
  }
  return turns.map((turn) => ({
    ...turn,
    compression: 0,
    payload: withPayloads ? store.blob(turn.hash) : undefined,
  }));
}

const hello = read((_, { body }, { connectionId }) => {
  if (body.length > 0) readWhole(Message.helloRequest, body);
  return partsOf(Message.helloReply, { connectionId, version: PROTOCOL_VERSION });
});

const createContext = writeLike(OPERATIONS.fork, (host, { body }) => {
  const { id } = readWhole(Message.idRequest, body);
  return headParts(id === 0 ? OPERATIONS.createContext.run(host) : OPERATIONS.fork.run(host, id));
});

const append = writeLike(OPERATIONS.append, (host, { flags, body }, { maxFrameBytes }) => {
  const { engine } = host.store;
  const { contextId, parentId, type, typeVersion, codec, key, root, ...sent } =
    flags & Message.HAS_ROOT
      ? readWhole(Message.appendWithRootRequest, body)
      : { ...readWhole(Message.appendRequest, body), root: undefined };
  const payload = checkedPayload(engine, sent, maxFrameBytes);
  const options = { type, typeVersion, codec, parentId: parentId || undefined };
  const turn = OPERATIONS.append.run(host, contextId, payload, {
    ...options,
    idempotencyKey: keyOf(key),
  });
  if (root) attachRoot(engine, turn.id, root);
  return partsOf(Message.appendReply, { ...turn, contextId, turnId: turn.id });
});

const CALLS: Record<number, CxdbCall | undefined> = {
  [CxdbType.hello]: hello,
  [CxdbType.createContext]: createContext,
  [CxdbType.fork]: createContext,
  [CxdbType.getHead]: read(({ store }, { body }) =>
    headParts(store.context(readWhole(Message.idRequest, body).id)),
  ),
  [CxdbType.append]: append,
  [CxdbType.getLast]: read((host, { body }, peer) => {
    const { contextId, limit, withPayloads } = readWhole(Message.lastRequest, body);
    const turns = host.store.last(contextId, capped(limit, peer), INFO_ONLY);
    return partsOf(Message.turnsReply(withPayloads), toWireTurns(host, turns, withPayloads, peer));
  }),
  [CxdbType.getBefore]: read((host, { body }, peer) => {
    const { contextId, turnId, limit, withPayloads } = readWhole(Message.beforeRequest, body);
    const turns = host.store.before(contextId, turnId, capped(limit, peer), INFO_ONLY);
    return partsOf(Message.turnsReply(withPayloads), toWireTurns(host, turns, withPayloads, peer));
  }),
  [CxdbType.getRange]: read((host, { body }, peer) => {
    const { contextId, startDepth, limit, withPayloads } = readWhole(Message.rangeRequest, body);
    const turns = host.store.range(contextId, startDepth, capped(limit, peer), INFO_ONLY);
    return partsOf(Message.rangeReply(withPayloads), {
      headDepth: Math.max(0, host.store.context(contextId).length - 1),
      turns: toWireTurns(host, turns, withPayloads, peer),
    });
  }),
  [CxdbType.getBlob]: read(({ store }, { body }) => {
    const { hash } = readWhole(Message.getBlobRequest, body);
    return partsOf(Message.getBlobReply, { payload: store.blob(hash) });
  }),
  [CxdbType.attachRoot]: writeLike(OPERATIONS.append, ({ store }, { body }) => {
    const { turnId, root } = readWhole(Message.attachment, body);
    attachRoot(store.engine, turnId, root);
    return [body];
  }),
  [CxdbType.putBlob]: writeLike(OPERATIONS.append, ({ store }, { body }) => {
    const { hash, payload } = readWhole(Message.putBlobRequest, body);
    return partsOf(Message.putBlobReply, { hash, isNew: putBlob(store.engine, hash, payload) });
  }),
};

const unknownType = read((_, { type }) => {
  throw new OffshootError('ENOTSUP', `There is no message of type ${type}.`);
});

export function cxdbCall(type: number): CxdbCall {
  return CALLS[type] ?? unknownType;
}

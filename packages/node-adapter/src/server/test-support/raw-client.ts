// Frames put together from the protocol's table, with none of the server's own code.
import { once } from 'node:events';
import { connect } from 'node:net';
import { blake3 } from '@noble/hashes/blake3.js';
import { onTestFinished } from 'vitest';

const integer = (size) => (value) => {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(value));
  return bytes.subarray(0, size);
};
export const [u8, u16, u32, u64] = [1, 2, 4, 8].map(integer);
export const sized = (data) => Buffer.concat([u32(Buffer.from(data).length), Buffer.from(data)]);
export const hashOf = (data) => Buffer.from(blake3(Buffer.from(data)));
export const hex = (...parts) => Buffer.concat(parts.flat()).toString('hex');

export function frame(type, parts = [], { id = 1, flags = 0 }: any = {}) {
  const body = Buffer.concat(parts);
  return Buffer.concat([u32(body.length), u16(type), u16(flags), u64(id), body]);
}

export function appendBody(payload, changes: any = {}) {
  const { context = 1, parent = 0, compression = 0, key = '', sent = payload } = changes;
  const { size = Buffer.from(payload).length, hash = hashOf(payload) } = changes;
  const type = [sized('my.Note'), u32(3), u32(1)];
  return [
    u64(context),
    u64(parent),
    ...type,
    u32(compression),
    u32(size),
    hash,
    sized(sent),
    sized(key),
  ];
}

export async function rawClient({ port }) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  const chunks = socket[Symbol.asyncIterator]();
  let unread = Buffer.alloc(0);
  /** `undefined` once the server has hung up. */
  async function next() {
    while (unread.length < 16 || unread.length < 16 + unread.readUInt32LE(0)) {
      const { done, value } = await chunks.next();
      if (done) return undefined;
      unread = Buffer.concat([unread, value]);
    }
    const end = 16 + unread.readUInt32LE(0);
    const reply = {
      type: unread.readUInt16LE(4),
      id: unread.readBigUInt64LE(8),
      body: unread.subarray(16, end),
    };
    unread = unread.subarray(end);
    return reply;
  }
  /** The reply's body in hex, or an error as its code and its detail. */
  async function ask(type, parts, options?) {
    socket.write(frame(type, parts, options));
    const { type: replyType, body } = (await next())!;
    if (replyType === 255) return `${body.readUInt32LE(0)} ${body.subarray(8)}`;
    return replyType === type ? body.toString('hex') : `a reply of type ${replyType}`;
  }
  return { socket, next, ask };
}

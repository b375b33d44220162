// The async API's messages in frames: one message to a `req_id`, in as many frames as it takes.
import { ByteBuffer } from '../../base/byte-buffer.ts';
import { concatBytes } from '../../base/bytes.ts';
import { OffshootError } from '../../base/errors.ts';
import { KIB, MIB } from '../../base/limits.ts';
import type { Reply, Request } from '../messages.ts';
import { encodeEnvelope } from './envelope.ts';
import { encodeFrame, frameHeader, lengthOf, WORKSPACE_TYPE, type Frame } from './frame.ts';

/** The flag of a frame whose message goes on in the next. */
const CONTINUES = 1;
/** A frame then fits in one WebSocket message on every platform. */
export const PIECE_BYTES = MIB;
/** What a request may add to the largest payload. */
const ENVELOPE_BYTES = 64 * KIB;

/** From a client it asks, and from a server it says, that all before it has been worked through. */
export function syncFrame(requestId = 0n): Uint8Array {
  return encodeFrame({ type: WORKSPACE_TYPE, flags: 0, requestId }, []);
}

export function requestTooLarge(maxPayloadBytes: number): OffshootError {
  return new OffshootError(
    'ELIMIT',
    `One call to this server may carry ${maxPayloadBytes / MIB} MiB at most: send it in parts.`,
  );
}

export function encodeMessage(message: Request | Reply, maxPayloadBytes = Infinity): Uint8Array[] {
  const { id = 0, ...rest } = message as { id?: number };
  const head = { type: WORKSPACE_TYPE, flags: 0, requestId: BigInt(id) };
  const parts = encodeEnvelope(rest);
  const [length, most] = [lengthOf(parts), PIECE_BYTES - frameHeader.size];
  if (length > maxPayloadBytes + ENVELOPE_BYTES) throw requestTooLarge(maxPayloadBytes);
  if (length <= most) return [encodeFrame(head, parts)];
  const body = concatBytes(parts);
  return Array.from({ length: Math.ceil(length / most) }, (_, index) => {
    const end = (index + 1) * most;
    return encodeFrame({ ...head, flags: end < length ? CONTINUES : 0 }, [
      body.subarray(end - most, end),
    ]);
  });
}

/** Puts a message together from its frames. */
export class MessageJoiner {
  readonly #maxPayloadBytes: number;
  #pieces = new ByteBuffer();
  #sizeBytes = 0;

  constructor(maxPayloadBytes = Infinity) {
    this.#maxPayloadBytes = maxPayloadBytes;
  }

  get isBetweenMessages(): boolean {
    return this.#sizeBytes === 0;
  }

  /** Gives the body with its last frame. One that is too large is dropped, and throws then. */
  add({ flags, body }: Frame): Uint8Array | undefined {
    const isLast = (flags & CONTINUES) === 0;
    if (isLast && this.#sizeBytes === 0) return body;
    const fits = (this.#sizeBytes += body.length) <= this.#maxPayloadBytes + ENVELOPE_BYTES;
    if (fits) this.#pieces.append(body);
    const whole = this.#pieces.view();
    if (isLast || !fits) this.#pieces = new ByteBuffer();
    if (!isLast) return undefined;
    this.#sizeBytes = 0;
    if (fits) return whole;
    throw requestTooLarge(this.#maxPayloadBytes);
  }
}

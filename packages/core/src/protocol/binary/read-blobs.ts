// A worker reads a `Blob` where it lies. A server has to be sent its bytes.
import { MAX_PAYLOAD_BYTES } from '../../base/limits.ts';
import type { Request } from '../messages.ts';
import { requestTooLarge } from './workspace-frames.ts';

/** Deep enough for a list of files, and values are never blobs. */
const MOST_DEPTH = 4;

function isContainer(value: unknown): value is object {
  return Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
}

function blobsIn(value: unknown, depth = MOST_DEPTH): Blob[] {
  if (value instanceof Blob) return [value];
  if (depth === 0 || !isContainer(value)) return [];
  return Object.values(value).flatMap((item) => blobsIn(item, depth - 1));
}

async function replaceBlobs(value: unknown): Promise<unknown> {
  if (value instanceof Blob) return new Uint8Array(await value.arrayBuffer());
  if (blobsIn(value).length === 0) return value;
  const items = await Promise.all(Object.values(value as object).map(replaceBlobs));
  if (Array.isArray(value)) return items;
  return Object.fromEntries(Object.keys(value as object).map((key, index) => [key, items[index]]));
}

export function hasBlobs(request: Request): boolean {
  return request.kind === 'call' && blobsIn(request.args).length > 0;
}

export async function readBlobs(request: Request): Promise<Request> {
  if (request.kind !== 'call') return request;
  const sizeBytes = blobsIn(request.args).reduce((sum, blob) => sum + blob.size, 0);
  if (sizeBytes > MAX_PAYLOAD_BYTES) throw requestTooLarge(MAX_PAYLOAD_BYTES);
  return { ...request, args: (await replaceBlobs(request.args)) as unknown[] };
}

import { toUtf8 } from '../../base/bytes.ts';
import { OffshootError } from '../../base/errors.ts';
import type { Device } from '../../device/device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { readConversations } from '../read-conversations.ts';

type Source = string | Uint8Array | Device;

export const user = (content: unknown) => ({ role: 'user', content });
export const assistant = (content: unknown) => ({ role: 'assistant', content });
export const jsonLines = (values: unknown[]) =>
  values.map((v) => `${JSON.stringify(v)}\n`).join('');

export function readAll(source: Source, name = 'chat.json') {
  const bytes = typeof source === 'string' ? toUtf8(source) : source;
  const device = bytes instanceof Uint8Array ? new MemoryDevice(bytes) : bytes;
  return [...readConversations(device, name)].flatMap((step) => step.conversation ?? []);
}

export function valuesOf(source: Source) {
  return readAll(source).map(({ messages }) => messages.map(({ value }) => value));
}

/** The code and message of the error that reading gives. */
export function refusalOf(source: Source, name?: string) {
  try {
    readAll(source, name);
  } catch (error) {
    if (error instanceof OffshootError) return `${error.code} ${error.message}`;
    throw error;
  }
  throw new Error('The file was accepted.');
}

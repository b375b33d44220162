import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { encodeCbor } from '../../codec/cbor.ts';
import { readRange } from '../../device/device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { walk } from '../../fs/walk.ts';
import { readTar } from '../../tar/read-tar.ts';
import { openTcow } from '../index.ts';

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
export const bytesOf = (device) => Buffer.from(readRange(device, 0, device.size));
export const deviceOf = (bytes) => new MemoryDevice(Uint8Array.from(bytes));
export const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
export const reopen = (device) => openTcow(deviceOf(bytesOf(device)), { name: 'a.tcow' });

/** An image of these tars, put together without the engine. `edit` may change its trailer. */
export function imageOf(tars: Uint8Array[], edit = (trailer: any) => trailer) {
  let end = 16;
  const layers = tars.map((tar, id) => ({
    offset: (end += tar.length) - tar.length,
    size: tar.length,
    kind: id === 0 ? 'Base' : 'Delta',
    digest: sha256(tar),
    created_at: '2026-02-28T12:00:00Z',
  }));
  const trailer = { version: 1, layers, last_modified: '2026-02-28T12:00:00Z', label: null };
  const body = Buffer.from(encodeCbor(edit(trailer) ?? trailer));
  const footer = Buffer.from('............W0CT');
  footer.writeBigUInt64LE(BigInt(end));
  footer.writeUInt32LE(body.length, 8);
  return deviceOf(
    Buffer.concat([Buffer.from('TCOW\x01\0\x01'.padEnd(16, '\0')), ...tars, body, footer]),
  );
}

/** Every file's text, every link's target and every directory, by path. */
export function textsOf(files): Record<string, string> {
  const describe = ({ path, stat: { type } }) =>
    type === 'file'
      ? files.readFile(path, 'utf8')
      : type === 'symlink'
        ? `-> ${files.readlink(path)}`
        : type;
  return Object.fromEntries([...walk(files)].map((entry) => [entry.path, describe(entry)]));
}

/** All that TCOW keeps of a tree, but for times. A linked file names the first of its paths. */
export function stateOf(files): string[] {
  const firstNames = new Map();
  return [...walk(files)].map(({ path, stat: { type, mode, uid, gid, size, ino, rdev } }) => {
    if (!firstNames.has(ino)) firstNames.set(ino, path);
    const content =
      type === 'file' ? sha256(files.readFile(path)) : type === 'symlink' && files.readlink(path);
    return [path, type, mode, uid, gid, size, rdev, firstNames.get(ino), content].join(' ');
  });
}

/** The specification's union, as the reference tool has it: exact paths, and regular files alone. */
export function referenceView(device, layers): Map<string, string> {
  const view = new Map<string, string>();
  for (const { offset, size } of layers) {
    const files = [...readTar(device, { name: '', start: offset, end: offset + size })].filter(
      ({ type }) => type === 'file',
    );
    for (const file of files)
      view.set(`/${file.path}`, sha256(readRange(device, file.contentAt, file.size)));
    for (const { path } of files.filter((file) => file.path.includes('.wh.'))) {
      view.delete(`/${path}`);
      view.delete(`/${path.replace('.wh.', '')}`);
    }
  }
  return view;
}

export function failure(call: () => unknown) {
  try {
    call();
  } catch (error: any) {
    return error.code;
  }
  return 'no failure';
}

import { readRange } from '../../device/device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { openTrivialFs } from '../index.ts';

export const UUID = '5f0c7d1e-3b1a-4c57-9a55-0d6f2f6b8a10';
export const HEAD = `TrivialFS=80a29844-f5e3-11e3-b1c1-b827eb896db5\nCOMPATIBLE_VERSION=3\nUUID=${UUID}\nLABEL=\n`;

/** One byte for each character, so that a test can spell any bytes. */
export const deviceOf = (text: string) =>
  new MemoryDevice(Uint8Array.from(Buffer.from(text, 'latin1')));
export const textOf = (device) => Buffer.from(readRange(device, 0, device.size)).toString('latin1');

/** A volume with these lines after its label, and `content` at offset 1000. */
export function handMade(lines: string[], content = 'abcdefghijklmnopqrstuvwxyz') {
  return deviceOf(`${HEAD}${lines.join('\n')}\n`.padEnd(1000, '\0') + content);
}

export const openLines = (...lines: string[]) => openTrivialFs(handMade(lines), { name: 'v.tfs' });

/** Every file's text by its path. */
export function filesOf(files, directory = ''): Record<string, string> {
  const entries = files.list(directory || '/').flatMap(({ name, type }) => {
    const path = `${directory}/${name}`;
    if (type === 'directory') return Object.entries(filesOf(files, path));
    return [[path, files.readFile(path, 'utf8')]];
  });
  return Object.fromEntries(entries);
}

export function failure(call: () => unknown) {
  try {
    call();
  } catch (error: any) {
    return `${error.code} ${error.message}`;
  }
  return 'no failure';
}

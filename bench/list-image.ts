// Lists the image that it is given, and prints what that took.
import type { Device } from 'offshoot';
import { openDevice } from 'offshoot/node';
import { openTcow } from 'offshoot/tcow';
import { openTrivialFs } from 'offshoot/trivialfs';
import { countFiles } from './image-trees.ts';
import { peakBytes } from './own-process.ts';

export interface Listing {
  files: number;
  readBytes: number;
  memoryBytes: number;
}

const path = process.argv[2] ?? '';
const restingBytes = process.memoryUsage.rss();
const device: Device = await openDevice(path, { readOnly: true });
const read = device.read.bind(device);
let readBytes = 0;
device.read = (into, at) => {
  readBytes += into.length;
  return read(into, at);
};
const image = await (path.endsWith('.tcow') ? openTcow : openTrivialFs)(device, { readOnly: true });
const files = countFiles(image);
const memoryBytes = peakBytes() - restingBytes;
console.log(JSON.stringify({ files, readBytes, memoryBytes } satisfies Listing));

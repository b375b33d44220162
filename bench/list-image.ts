// Lists the image that it is given, in a process of its own so that its peak memory is the listing's.
import type { Device } from 'offshoot';
import { openDevice } from 'offshoot/node';
import { openTcow } from 'offshoot/tcow';
import { openTrivialFs } from 'offshoot/trivialfs';
import { countFiles } from './image-trees.ts';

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
const memoryBytes = process.resourceUsage().maxRSS * 1024 - restingBytes;
console.log(JSON.stringify({ files, readBytes, memoryBytes } satisfies Listing));

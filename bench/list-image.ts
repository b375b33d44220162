// Lists the image that it is given, in a process of its own so that its peak memory is the listing's.
import { existsSync, readFileSync } from 'node:fs';
import type { Device } from 'offshoot';
import { openDevice } from 'offshoot/node';
import { openTcow } from 'offshoot/tcow';
import { openTrivialFs } from 'offshoot/trivialfs';
import { countFiles } from './image-trees.ts';

const STATUS = '/proc/self/status';

export interface Listing {
  files: number;
  readBytes: number;
  memoryBytes: number;
}

/** Linux carries the parent's `maxRSS` into a new process, and starts only this figure afresh. */
function peakBytes(): number {
  const status = existsSync(STATUS) ? readFileSync(STATUS, 'utf8') : '';
  return Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024;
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

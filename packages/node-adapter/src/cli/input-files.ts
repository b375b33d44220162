import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { cancellation } from '@offshoot/core/base/steps.ts';
import type { Device } from '@offshoot/core/device/device.ts';
import { openDevice } from '../file-device.ts';
import { attempt } from '../system-error.ts';

export interface Input {
  device: Device;
  name: string;
}

const STANDARD_INPUT = '-';

/** Opens files to read by range. Standard input and pipes go through a temporary file. */
export async function withInputs<T>(
  paths: readonly string[],
  signal: AbortSignal,
  use: (inputs: Input[]) => Promise<T>,
): Promise<T> {
  const inputs: Input[] = [];
  let scratch: string | undefined;
  try {
    for (const path of paths) {
      const name = path === STANDARD_INPUT ? 'standard input' : path;
      const device = await attempt(`read ${name}`, async () => {
        if (!(await isStream(path))) return openDevice(path, { readOnly: true });
        scratch ??= await mkdtemp(join(tmpdir(), 'offshoot-'));
        const copy = join(scratch, String(inputs.length));
        await spool(path, copy, signal);
        return openDevice(copy, { readOnly: true });
      });
      inputs.push({ device, name });
    }
    return await use(inputs);
  } finally {
    for (const { device } of inputs) device.close();
    if (scratch !== undefined) await rm(scratch, { recursive: true, force: true });
  }
}

async function isStream(path: string): Promise<boolean> {
  if (path === STANDARD_INPUT) return true;
  const stats = await stat(path);
  if (stats.isDirectory()) {
    throw new OffshootError('EFORMAT', `${path} is a folder. Name the files in it instead.`);
  }
  return stats.isFIFO();
}

async function spool(path: string, copy: string, signal: AbortSignal): Promise<void> {
  const source = path === STANDARD_INPUT ? process.stdin : createReadStream(path);
  try {
    await pipeline(source, createWriteStream(copy), { signal });
  } catch (error) {
    throw signal.aborted ? cancellation(signal) : error;
  }
}

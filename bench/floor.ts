import { ByteBuffer } from '@offshoot/core/base/byte-buffer.ts';
import { isBytes } from '@offshoot/core/base/plain-value.ts';
import { loadCodecs } from '@offshoot/core/codec/codecs.ts';
import { writeZeros } from '@offshoot/core/device/write-zeros.ts';
import { openVolume } from 'offshoot/opfs';
import { check, type Result } from './result.ts';

const FILE_BYTES = 4 * 2 ** 20;

/**
 * The least that any store with our guarantees must do: encode, hash and compress each value, and
 * then write and flush once, over bytes that exist already. Bytes, as of a file, are only hashed.
 * Works in a worker.
 */
export async function openFloor(name: string): Promise<(values: unknown[]) => void> {
  const codecs = await loadCodecs();
  check(await codecs.loadCompressor(), 'the compressor to load');
  const device = await (await openVolume(name)).open('floor', { create: true });
  writeZeros(device, 0, FILE_BYTES);
  device.flush();
  const record = new ByteBuffer();
  let at = 0;
  return (values) => {
    record.truncate(0);
    for (const value of values) {
      const bytes = isBytes(value) ? value : codecs.encodeCbor(value);
      record.append(codecs.blake3(bytes));
      record.append(isBytes(value) ? bytes : (codecs.compress(bytes) ?? bytes));
    }
    if (at + record.length > FILE_BYTES) at = 0;
    device.write(record.view(), at);
    device.flush();
    at += record.length;
  };
}

export function besideFloor(oursMs: number, floorMs: number): Result {
  const peer = { name: 'The bare work', ms: floorMs };
  return { work: 'The same, beside its floor', oursMs, peer, target: { within: 1.25 } };
}

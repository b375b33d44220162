import { OffshootError } from '../base/errors.ts';
import { quoted } from '../base/quoted.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { nameFromBytes } from '../fs/path.ts';
import { isTrivialFs, SIGNATURE } from './detect.ts';
import { LineReader } from './line-reader.ts';

export const VERSION = 3;
export const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
export const DECIMAL = /^(?:0|[1-9]\d*)$/;

/** What the four fixed lines say. */
export interface Header {
  uuid: string;
  uuidOffset: number;
  label: string;
}

/** Reads the four fixed lines, and returns a reader that is past them. */
export function readHeader(source: ByteSource, name: string): Header & { lines: LineReader } {
  const lines = new LineReader(source, name);
  const refusal = (fault: string): OffshootError =>
    new OffshootError('EFORMAT', `${name} is not a valid TrivialFS volume: ${fault}.`);

  function valueAfter(prefix: string): string {
    const line = lines.peek((start) =>
      prefix.startsWith(nameFromBytes(start.subarray(0, prefix.length))),
    );
    const text = line ? nameFromBytes(line) : '';
    if (!line || !text.startsWith(prefix)) {
      throw refusal(`the ${prefix} line at byte ${lines.offset} is missing or truncated`);
    }
    lines.pass(line);
    return text.slice(prefix.length);
  }

  if (!isTrivialFs(source)) throw refusal('it does not start with the signature (magic number)');
  const afterSignature = valueAfter(SIGNATURE);
  if (afterSignature === '\r')
    throw refusal('its lines end in CR LF, as after a copy in text mode');
  if (afterSignature !== '') throw refusal('the line of the signature has more text on it');

  const version = valueAfter('COMPATIBLE_VERSION=');
  if (!DECIMAL.test(version)) throw refusal(`the version ${quoted(version)} is no plain number`);
  if (Number(version) !== VERSION) {
    throw new OffshootError(
      'EVERSION',
      `${name} needs a reader of TrivialFS version ${Number(version)}, and Offshoot reads version ${VERSION}.`,
    );
  }

  const uuidOffset = lines.offset;
  const uuid = valueAfter('UUID=');
  if (!UUID.test(uuid)) throw refusal(`${quoted(uuid)} is not a UUID`);
  return { uuid, uuidOffset, label: valueAfter('LABEL='), lines };
}

import { anyText, invalid } from '../../base/arguments.ts';
import { OffshootError } from '../../base/errors.ts';
import { KIB } from '../../base/limits.ts';
import { compareNames, nameToBytes } from '../../fs/path.ts';
import type { ContentStore } from '../content/content-store.ts';
import { KIND } from '../content/object-index.ts';
import type { Address } from '../encoding/address.ts';
import { encode } from '../encoding/shapes.ts';
import type { Entry } from '../tree/entry.ts';
import { attributesShape } from '../tree/node-format.ts';

const MAX_ATTRIBUTES_BYTES = 64 * KIB;

export function checkAttributeName(given: unknown): string {
  const name = anyText("An attribute's name", given);
  if (name !== '' && name.isWellFormed()) return name;
  throw invalid("An attribute's name", 'valid Unicode and not empty', name);
}

export function attributesOf(content: ContentStore, { metadata }: Entry): Map<string, Uint8Array> {
  const stored = metadata.attributes ? content.parse(metadata.attributes, attributesShape) : [];
  return new Map(stored.map(({ name, value }) => [name, value.slice()]));
}

export function putAttributes(
  content: ContentStore,
  attributes: ReadonlyMap<string, Uint8Array>,
  path: string,
): Address | undefined {
  const pairs = Array.from(attributes, ([name, value]) => ({ name, value }));
  const sizeBytes = pairs.reduce(
    (sum, { name, value }) => sum + nameToBytes(name).length + value.length,
    0,
  );
  if (sizeBytes > MAX_ATTRIBUTES_BYTES) {
    const message = `The attributes of ${JSON.stringify(path)} may take ${MAX_ATTRIBUTES_BYTES} bytes together, not ${sizeBytes}.`;
    throw new OffshootError('ELIMIT', message, { path });
  }
  if (pairs.length === 0) return undefined;
  pairs.sort((a, b) => compareNames(a.name, b.name));
  return content.put(KIND.content, encode(attributesShape, pairs));
}

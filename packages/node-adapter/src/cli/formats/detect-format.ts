import { noStoreAt } from '../open-store.ts';
import type { Format } from './format.ts';
import { turnStoreFormat } from './turn-store-format.ts';

const FORMATS: readonly Format[] = [turnStoreFormat];

export async function detectFormat(path: string): Promise<Format> {
  for (const format of FORMATS) if (await format.matches(path)) return format;
  throw await noStoreAt(path);
}

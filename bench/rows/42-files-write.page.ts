import { openWorkspace } from 'offshoot/opfs';
import { measurePageWrites } from '../page-writes.ts';
import type { Result } from '../result.ts';

export default async function measure(): Promise<Result[]> {
  const workspace = await openWorkspace('files-write');
  const chat = await workspace.createContext();
  return measurePageWrites('Orbital', chat.files);
}

import { createImage } from 'offshoot/opfs';
import { measurePageWrites } from '../page-writes.ts';
import type { Result } from '../result.ts';

export default async function measure(): Promise<Result[]> {
  const image = await createImage('agentfs-write', { format: 'agentfs' });
  return measurePageWrites('AgentFS', image.files);
}

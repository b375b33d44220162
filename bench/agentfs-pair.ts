import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AgentFS } from 'agentfs-sdk';
import { openAgentFs, type AgentFsImage } from 'offshoot/agentfs';
import { openDevice } from 'offshoot/node';

/** In the repository, since the system's temporary folder may be in memory. */
const BUILD = fileURLToPath(new URL('../build/bench', import.meta.url));

export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  mkdirSync(BUILD, { recursive: true });
  const folder = mkdtempSync(join(BUILD, 'agentfs-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Every call is flushed before it returns. */
export async function openOurs(path: string): Promise<AgentFsImage> {
  const wal = await openDevice(`${path}-wal`, { create: true });
  return openAgentFs(await openDevice(path, { create: true }), { wal });
}

/** agentfs-sdk with its own defaults. */
export function openSdk(path: string): Promise<AgentFS> {
  return AgentFS.open({ path });
}

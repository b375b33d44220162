import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { readRange } from '../../device/device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { openAgentFs } from '../index.ts';

export const create = (options = {}) => openAgentFs(new MemoryDevice(), options);
export const bytesOf = (device) => Buffer.from(readRange(device, 0, device.size));
export const deviceOf = (bytes) => new MemoryDevice(new Uint8Array(bytes));

export function fixture(name: string) {
  const url = new URL(`fixtures/${name}.gz`, import.meta.url);
  return existsSync(url) ? gunzipSync(readFileSync(url)) : undefined;
}

/** Opens the two files of a database in a volume. */
export async function openIn(volume, options = {}) {
  const device = await volume.open('db', { create: true });
  const sidecar = await volume.open('db-wal', { create: true });
  return openAgentFs(device, { name: 'db', sidecar, ...options });
}

export function exported(agent) {
  const copy = new MemoryDevice();
  agent.copyTo(copy);
  return bytesOf(copy);
}

/** A path in a folder that is removed when the test ends. */
export function scratchPath(bytes?: Uint8Array) {
  const folder = mkdtempSync(join(tmpdir(), 'offshoot-agentfs-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, 'agent.db');
  if (bytes) writeFileSync(path, bytes);
  return path;
}

/** Runs SQL on a copy of a database in the sqlite3 shell, which shares no code with our VFS. */
export function shell(bytes: Uint8Array | undefined, sql: string) {
  const path = scratchPath(bytes);
  const output = execFileSync('sqlite3', ['-bail', path], { input: sql, encoding: 'utf8' });
  return { output: output.trim(), bytes: readFileSync(path) };
}

export const openEdited = (bytes, sql: string, options = {}) =>
  openAgentFs(deviceOf(shell(bytes, sql).bytes), { name: 'a.db', ...options });

export function codeOf(call: () => unknown) {
  try {
    call();
  } catch (error: any) {
    return error.code ?? error.message;
  }
  return 'no failure';
}

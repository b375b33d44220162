import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { MemoryDevice } from '../../device/memory-device.ts';
import { readTar, type ReadTarOptions } from '../read-tar.ts';
import { writeTar, type TarMember } from '../write-tar.ts';

export const hasGnuTar = String(spawnSync('tar', ['--version']).stdout).includes('GNU tar');

export function gnuTar(args: string[], input?: Uint8Array): Buffer {
  const env = { ...process.env, TZ: 'UTC', LC_ALL: 'C' };
  return execFileSync('tar', args, { input, env, stdio: 'pipe', maxBuffer: 1 << 26 });
}

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'offshoot-tar-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function file(name: TarMember['name'], content: string | Uint8Array = ''): TarMember {
  const device = new MemoryDevice(Buffer.from(content));
  return { name, size: device.size, read: (into, at) => device.read(into, at) };
}

export const tarOf = (members: Iterable<TarMember>) => Buffer.concat([...writeTar(members)]);

export function list(tar: Uint8Array, options: Partial<ReadTarOptions> = {}) {
  return [...readTar(new MemoryDevice(tar), { name: 'a.tar', ...options })];
}

// Writes a sample of everything that we store into a new folder, for frozen-formats.test.ts to keep opening.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Files, Workspace } from 'offshoot';
import { createImage, openWorkspace } from 'offshoot/node';

const LONG_TEXT = Array.from({ length: 2000 }, (_, line) => `line ${line}\n`).join('');

async function writeFiles(files: Files): Promise<void> {
  await files.writeFile('/src/größe.txt', 'first', { recursive: true });
  await files.writeFile('/long.txt', LONG_TEXT, { mode: 0o700 });
  await files.writeFile('/empty', '');
  await files.symlink('long.txt', '/link');
}

async function fill(workspace: Workspace): Promise<void> {
  const chat = await workspace.createContext({ title: 'Frozen' });
  await writeFiles(chat.files);
  const first = await chat.append(
    { role: 'user', content: LONG_TEXT },
    { idempotencyKey: 'first' },
  );
  await chat.files.writeFile('/src/größe.txt', 'second');
  await workspace.patch((await chat.append('original')).id, 'patched');
  await workspace.tombstone((await chat.append(Uint8Array.of(1, 2, 3))).id);
  await chat.files.writeFile('/unsealed', 'kept');
  await (await chat.createDraft({ metadata: { role: 'assistant' } })).append('Half a');
  await workspace.fork(first.id, { title: 'Fork' });
  await (await workspace.createContext()).delete();
  await workspace.kv.set('theme', { dark: true });
  await workspace.tools.record('grep', 1, 2.5, { for: 'x' }, [], undefined, { turnId: first.id });
  await workspace.tools.start('cut off');
}

async function freeze(folder: string, scratch: string): Promise<void> {
  const pack = (name: string): unknown =>
    execFileSync('tar', [
      '-czf',
      join(folder, name),
      '--numeric-owner',
      '-C',
      join(scratch, 'store'),
      '.',
    ]);
  const workspace = await openWorkspace(join(scratch, 'store'));
  await fill(workspace);
  // As a kill leaves it, with its journal and logs.
  pack('workspace-killed.tar.gz');
  const from = new Uint8Array(await new Response(workspace.exportFiles(1)).arrayBuffer());
  await workspace.close();
  pack('workspace-closed.tar.gz');

  for (const format of ['tcow', 'trivialfs', 'agentfs', 'orbital'] as const) {
    const image = await createImage(join(scratch, format), { format, from, label: 'Frozen' });
    await image.files.writeFile('/src/größe.txt', 'later');
    writeFileSync(
      join(folder, `${format}.gz`),
      gzipSync(await new Response(image.export()).arrayBuffer()),
    );
    await image.close();
  }
}

const [folder] = process.argv.slice(2);
if (folder === undefined) throw new Error('Usage: tsx scripts/freeze-formats.ts NEW_FOLDER');
mkdirSync(folder);
const scratch = mkdtempSync(join(tmpdir(), 'offshoot-freeze-'));
await freeze(resolve(folder), scratch).finally(() => rmSync(scratch, { recursive: true }));

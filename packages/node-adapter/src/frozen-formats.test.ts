// What a release has stored must open for good. Never change a fixture: add a folder instead.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { importImage, openWorkspace } from './index.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

const FIXTURES = fileURLToPath(new URL('./fixtures/', import.meta.url));
const LONG_TEXT = Array.from({ length: 2000 }, (_, line) => `line ${line}\n`).join('');
const FILES = {
  '/empty': '',
  '/link': LONG_TEXT,
  '/long.txt': LONG_TEXT,
  '/src/größe.txt': 'first',
};

async function textsOf(files) {
  const entries = (await files.list('/', { recursive: true })).filter(
    ({ type }) => type !== 'directory',
  );
  return Object.fromEntries(
    await Promise.all(entries.map(async ({ path }) => [path, await files.readFile(path, 'utf8')])),
  );
}

describe.each(readdirSync(FIXTURES).filter((name) => name.startsWith('format-')))(
  '%s',
  (version) => {
    test.each(['closed', 'killed'])(
      'a workspace that was %s opens whole, and takes writes',
      async (how) => {
        const folder = scratchFolder();
        execFileSync('tar', [
          '-xzf',
          join(FIXTURES, version, `workspace-${how}.tar.gz`),
          '-C',
          folder,
        ]);
        const workspace = await openWorkspace(folder);
        const [chat, fork] = [await workspace.context(1), await workspace.context(2)];
        const question = { role: 'user', content: LONG_TEXT };
        const values = async (options) => (await chat.last(9, options)).map(({ value }) => value);

        expect((await workspace.contexts()).map(({ title }) => title)).toEqual(['Frozen', 'Fork']);
        expect(await values({})).toEqual([question, 'patched']);
        expect(await values({ asOf: 0 })).toEqual([question, 'original', Uint8Array.of(1, 2, 3)]);
        expect(await chat.drafts()).toMatchObject([
          { text: 'Half a', metadata: { role: 'assistant' } },
        ]);
        expect(await textsOf(fork.files)).toEqual(FILES);
        expect(await textsOf(chat.files)).toEqual({
          ...FILES,
          '/src/größe.txt': 'second',
          '/unsealed': 'kept',
        });
        expect((await chat.files.stat('/long.txt')).mode & 0o777).toBe(0o700);
        expect(await workspace.kv.get('theme')).toEqual({ dark: true });
        expect(await workspace.tools.list({ order: 'oldest' })).toMatchObject([
          { name: 'grep', turnId: 1, completedAtMs: 2500 },
          { name: 'cut off', interrupted: true },
        ]);

        expect((await chat.append(question, { idempotencyKey: 'first' })).id).toBe(1);
        expect([(await chat.append('next')).id, (await workspace.createContext()).id]).toEqual([
          4, 4,
        ]);
        await workspace.compact();
        expect(await workspace.verify()).toMatchObject({ ok: true });
        await workspace.close();
      },
    );

    test.each(['tcow', 'trivialfs', 'agentfs', 'orbital'])(
      'an image of %s opens whole, and takes writes',
      async (format) => {
        const image = await importImage(
          join(scratchFolder(), 'image'),
          join(FIXTURES, version, `${format}.gz`),
        );
        expect([image.format, await textsOf(image.files)]).toEqual([
          format,
          { ...FILES, '/src/größe.txt': 'later' },
        ]);
        if (format === 'tcow' || format === 'orbital') {
          const [first] = await image.versions();
          expect([first.label, await textsOf(image.filesAt(first.id))]).toEqual(['Frozen', FILES]);
        }
        await image.files.writeFile('/src/größe.txt', 'newer');
        expect(await image.verify()).toMatchObject({ ok: true });
        await image.close();
      },
    );
  },
);

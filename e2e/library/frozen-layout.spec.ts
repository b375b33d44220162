// What a release has stored must open for good, so the names here are spelled out and never change.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from '../harness/fixtures.ts';

const FIXTURES = 'packages/node-adapter/src/fixtures/format-1';

function entriesOf(kind: string, name: string, files: [string, Buffer][]) {
  const id = createHash('sha256').update(JSON.stringify(name)).digest('hex').slice(0, 32);
  const entries: [string, Buffer][] = [
    ...files.map(([path, bytes]): [string, Buffer] => [`store/${path}`, bytes]),
    ['label.json', Buffer.from(JSON.stringify({ name, createdAt: 1000 }))],
    ['live', Buffer.alloc(0)],
  ];
  return entries.map(([path, bytes]) => [
    `offshoot/${kind}/${id}/${path}`,
    bytes.toString('base64'),
  ]);
}

test('a workspace and an image in the first layout of OPFS are listed, and open', async ({
  page,
}) => {
  const archive = `${FIXTURES}/workspace-killed.tar.gz`;
  const members = execFileSync('tar', ['-tzf', archive], { encoding: 'utf8' }).split('\n');
  const files = members
    .filter((member) => /[^/]$/.test(member))
    .map((member): [string, Buffer] => [
      member.replace(/^\.\//, ''),
      execFileSync('tar', ['-xzOf', archive, member]),
    ]);
  const entries = [
    ...entriesOf('workspaces', 'größe', files),
    ...entriesOf('images', 'notes', [
      ['image', gunzipSync(readFileSync(`${FIXTURES}/orbital.gz`))],
    ]),
  ];

  const seen = await page.evaluate(async (entries) => {
    for (const [path, base64] of entries) {
      const names = path.split('/');
      let folder = await navigator.storage.getDirectory();
      for (const name of names.slice(0, -1))
        folder = await folder.getDirectoryHandle(name, { create: true });
      const file = await (
        await folder.getFileHandle(names.at(-1), { create: true })
      ).createWritable();
      await file.write(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
      await file.close();
    }
    const workspace = await offshoot.openWorkspace('größe', { create: false });
    return {
      listed: [...(await offshoot.listWorkspaces()), ...(await offshoot.listImages())],
      unsealed: await (await workspace.context(1)).files.readFile('/unsealed', 'utf8'),
      theme: await workspace.kv.get('theme'),
      inImage: await (await offshoot.openImage('notes')).files.readFile('/src/größe.txt', 'utf8'),
    };
  }, entries);
  expect(seen).toMatchObject({
    listed: ['größe', 'notes'].map((name) => ({ name, createdAt: 1000 })),
    unsealed: 'kept',
    theme: { dark: true },
    inImage: 'later',
  });
});

import { expect, test } from 'vitest';
import type { OrbitalFiles } from './index.ts';
import { codeOf, newImage, openCopy } from './test-support/images.ts';

const ALICE = { uid: 1, gid: 10, groups: [50] };
const BOB = { uid: 2, gid: 20 };

async function homes() {
  const { image } = await newImage();
  image.mkdir('/alice', { ...ALICE, mode: 0o755 });
  image.mkdir('/tmp', { mode: 0o1777 });
  image.mkdir('/team', { gid: 50, mode: 0o770 });
  const alice = image.as(ALICE);
  alice.writeFile('/alice/public', 'p');
  alice.writeFile('/alice/secret', 's', { mode: 0o600 });
  alice.writeFile('/alice/empty', '', { mode: 0o600 });
  alice.writeFile('/alice/shared', 's', { mode: 0o666 });
  alice.mkdir('/alice/closed', { mode: 0o700 });
  alice.writeFile('/alice/closed/inner', 'i');
  alice.mkdir('/alice/blind', { mode: 0o711 });
  alice.writeFile('/alice/blind/inner', 'i');
  alice.symlink('/alice/closed/inner', '/tmp/link');
  alice.writeFile('/tmp/hers', 'h');
  return image;
}

const from = { branch: 'main' };

test.each<[string, (files: OrbitalFiles) => unknown, string, string]>([
  ['read a public file', (f) => f.readFile('/alice/public'), 'ok', 'ok'],
  ['read a private file', (f) => f.readFile('/alice/secret'), 'ok', 'EACCES'],
  ['read a private empty file', (f) => f.readFile('/alice/empty'), 'ok', 'EACCES'],
  ['read a range of one', (f) => f.read('/alice/secret', new Uint8Array(1), 0), 'ok', 'EACCES'],
  ['hash one', (f) => f.contentHash('/alice/secret'), 'ok', 'EACCES'],
  ['read its attributes', (f) => f.attributes('/alice/secret'), 'ok', 'EACCES'],
  ['look into a closed directory', (f) => f.stat('/alice/closed/inner'), 'ok', 'EACCES'],
  ['do so through a symlink', (f) => f.readFile('/tmp/link'), 'ok', 'EACCES'],
  ['graft out of it', (f) => f.graft('/tmp/x', from, '/alice/closed/inner'), 'ok', 'EACCES'],
  [
    'read a graft',
    (f) => (f.graft('/tmp/x', from, '/alice/secret'), f.readFile('/tmp/x')),
    'ok',
    'EACCES',
  ],
  ['graft over a file', (f) => f.graft('/alice/public', from, '/tmp/hers'), 'ok', 'EACCES'],
  ['list a search-only directory', (f) => f.readdir('/alice/blind'), 'ok', 'EACCES'],
  ['read a file in it', (f) => f.readFile('/alice/blind/inner'), 'ok', 'ok'],
  ['overwrite', (f) => f.writeFile('/alice/public', 'x'), 'ok', 'EACCES'],
  ['append', (f) => f.appendFile('/alice/public', 'x'), 'ok', 'EACCES'],
  ['truncate', (f) => f.truncate('/alice/public'), 'ok', 'EACCES'],
  ['set an attribute', (f) => f.setAttribute('/alice/public', 'a', 'b'), 'ok', 'EACCES'],
  ['overwrite a shared file', (f) => f.writeFile('/alice/shared', 'x'), 'ok', 'ok'],
  ['unlink it', (f) => f.unlink('/alice/shared'), 'ok', 'EACCES'],
  ['create', (f) => f.mkdir('/alice/new'), 'ok', 'EACCES'],
  ["create in root's directory", (f) => f.writeFile('/new', ''), 'EACCES', 'EACCES'],
  ["create in a further group's", (f) => f.writeFile('/team/new', ''), 'ok', 'EACCES'],
  ['create for another', (f) => f.writeFile('/tmp/new', '', { uid: 1 }), 'ok', 'EPERM'],
  ['move out', (f) => f.rename('/alice/public', '/tmp/x'), 'ok', 'EACCES'],
  ['move in', (f) => (f.writeFile('/tmp/x', ''), f.rename('/tmp/x', '/alice/x')), 'ok', 'EACCES'],
  ['unlink in a sticky directory', (f) => f.unlink('/tmp/hers'), 'ok', 'EPERM'],
  [
    'replace there',
    (f) => (f.writeFile('/tmp/x', ''), f.rename('/tmp/x', '/tmp/hers')),
    'ok',
    'EPERM',
  ],
  ['chmod', (f) => f.chmod('/alice/shared', 0o777), 'ok', 'EPERM'],
  ['set times', (f) => f.utimes('/alice/shared', 1, 1), 'ok', 'EPERM'],
  ['give a file away', (f) => f.chown('/alice/shared', 2, -1), 'EPERM', 'EPERM'],
  ['move it to a further group', (f) => f.chown('/alice/shared', -1, 50), 'ok', 'EPERM'],
  ['move it to a strange group', (f) => f.chown('/alice/shared', -1, 20), 'EPERM', 'EPERM'],
])('%s', async (_, act, owner, other) => {
  const outcomes: string[] = [];
  for (const user of [ALICE, BOB, { uid: 0, gid: 0 }]) {
    const image = await homes();
    outcomes.push(codeOf(() => act(image.as(user))));
  }
  expect(outcomes).toEqual([owner, other, 'ok']);
});

test('a tree is removed only if all of it may be, and an unreadable empty directory may', async () => {
  const image = await homes();
  const alice = image.as(ALICE);
  image.writeFile('/alice/closed/roots/file', '', { recursive: true });
  expect(codeOf(() => alice.rm('/alice/closed', { recursive: true }))).toBe('EACCES');
  expect(alice.readdir('/alice/closed')).toEqual(['inner', 'roots']);
  alice.mkdir('/alice/none', { mode: 0 });
  alice.rmdir('/alice/none');
});

test("the owner's bits bind the owner, and another's write drops setuid", async () => {
  const image = await homes();
  image.chmod('/alice/shared', 0o4066);
  expect(codeOf(() => image.as(ALICE).readFile('/alice/shared'))).toBe('EACCES');
  image.as(BOB).appendFile('/alice/shared', '!');
  expect(image.stat('/alice/shared').mode).toBe(0o066);
});

test('the user who formats an image owns it, and snapshots keep their permissions', async () => {
  const { image, device } = await newImage({ user: ALICE });
  image.writeFile('/a', 'a', { mode: 0o600 });
  image.createSnapshot();
  expect(image.stat('/a')).toMatchObject({ uid: 1, gid: 10 });
  const { image: bobs } = await openCopy(device, { user: BOB });
  expect(codeOf(() => bobs.at({ snapshot: 1 }).readFile('/a'))).toBe('EACCES');
  expect(codeOf(() => bobs.at({ snapshot: 1 }).as(ALICE).writeFile('/a', ''))).toBe('EROFS');
});

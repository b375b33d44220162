import type { Page } from '@playwright/test';
import { expect, openTabIn, test } from '../harness/fixtures.ts';
import { FORMATS, sampleOf } from '../harness/formats.ts';
import { killTab } from '../support/kill-tab.ts';

const entriesIn = (page: Page, folder: string) =>
  page.evaluate(async (folder) => {
    const top = await (await navigator.storage.getDirectory()).getDirectoryHandle('offshoot');
    let count = 0;
    for await (const entry of (await top.getDirectoryHandle(folder)).keys()) if (entry) count++;
    return count;
  }, folder);

const gzippedSample = (page: Page) =>
  page.evaluateHandle(async () => {
    const image = await samples.storeSample('tcow');
    const gzipped = image.export().pipeThrough(new CompressionStream('gzip') as any);
    return new Response(gzipped).blob().finally(() => image.close());
  });

for (const format of FORMATS) {
  test(`${format}: made, edited, reloaded, exported, imported and deleted`, async ({ page }) => {
    await page.evaluate((format) => samples.storeSample(format).then(() => undefined), format);
    await page.reload();
    const sample = sampleOf(format);
    expect(await page.evaluate((f) => samples.readSample(f), format)).toEqual([sample, sample]);

    const seen = await page.evaluate(async (format) => {
      const image = await offshoot.openImage(format);
      const bytes = new Uint8Array(await new Response(image.export()).arrayBuffer());
      await image.close();
      const copy = await samples.describeImage(await offshoot.importImage('copy', bytes));
      await offshoot.deleteImage(format);
      const list = (await offshoot.listImages()).map((e) => [e.name, e.sizeBytes >= bytes.length]);
      return { copy, list, workspaces: await offshoot.listWorkspaces() };
    }, format);
    expect(seen).toEqual({ copy: sample, list: [['copy', true]], workspaces: [] });
    await expect.poll(() => page.workers().length).toBe(0);
  });
}

test('two tabs share an image, and one goes on when the other is killed', async ({
  page,
  openTab,
}) => {
  const ownerTab = await openTab();
  const owner = await ownerTab.evaluateHandle(() => samples.storeSample('orbital'));
  const guest = await page.evaluateHandle(async () => {
    const image = await offshoot.openImage('orbital');
    const kinds: string[] = [];
    image.subscribe((changes) => kinds.push(...changes.map(({ kind }) => kind)));
    await image.info();
    return { image, kinds };
  });
  await owner.evaluate((image) => image.files.writeFile('/first', 'from the owner'));
  await expect.poll(() => guest.evaluate(({ kinds }) => kinds)).toEqual(['files']);
  await killTab(ownerTab);
  const seen = await guest.evaluate(async ({ image, kinds }) => {
    await image.files.writeFile('/second', await image.files.readFile('/first'));
    const deleting = await codeOf(offshoot.deleteImage('orbital', { lockTimeoutMs: 0 }));
    return [await image.files.readFile('/second', 'utf8'), kinds, deleting];
  });
  expect(seen).toEqual(['from the owner', ['files', 'reconnect', 'files'], 'ELOCKED']);
});

test('a TCOW flush never vouches for writes that ended with their owner', async ({
  page,
  openTab,
}) => {
  const ownerTab = await openTab();
  await ownerTab.evaluate(() => samples.storeSample('tcow').then(() => undefined));
  const guest = await page.evaluateHandle(() => offshoot.openImage('tcow'));
  await guest.evaluate((image) => image.files.writeFile('/waiting', 'in memory'));
  await killTab(ownerTab);
  const seen = await guest.evaluate(async (image) => [
    await image.files.exists('/waiting'),
    await codeOf(image.flush()),
    await codeOf(image.flush()),
  ]);
  expect(seen).toEqual([false, 'EOUTCOME', 'no error']);
});

test('closing a TCOW image saves its writes, in whichever tab', async ({ page, openTab }) => {
  const open = (tab: Page) => tab.evaluateHandle(() => offshoot.openImage('tcow'));
  const first = await page.evaluateHandle(() => samples.storeSample('tcow'));
  const secondTab = await openTab();
  const second = await open(secondTab);
  await second.evaluate((image) => image.files.writeFile('/a', 'handed over'));
  await first.evaluate((image) => image.close());
  await second.evaluate((image) => image.files.stat('/a').then(() => image.flush()));

  const third = await open(page);
  await third.evaluate((image) => image.files.writeFile('/b', 'left').then(() => image.close()));
  await killTab(secondTab);
  const names = await (await open(page)).evaluate((image) => image.files.readdir('/'));
  expect(names.sort()).toEqual(['a', 'b', 'empty', 'notes']);
});

test('a gzipped image unpacks into a scratch file, which a crash does not leave', async ({
  page,
  openTab,
}) => {
  const tab = await openTab();
  const gzipped = await gzippedSample(tab);
  const seen = await gzipped.evaluate(async (blob) => {
    await offshoot.inspectImage(blob);
    return samples.describeImage(await offshoot.inspectImage(blob));
  });
  expect(seen).toEqual(sampleOf('tcow'));
  const startWorker = () =>
    page.evaluate(() => offshoot.openWorkspace('any').then((w) => w.close()));
  const afterSweep = () => startWorker().then(() => entriesIn(page, 'scratch'));
  await expect.poll(afterSweep).toBe(1);
  await killTab(tab);
  await expect.poll(afterSweep).toBe(0);
});

test('a dropped image is read-only, and needs no OPFS', async ({ page, profile, site }) => {
  const bytes = await (
    await gzippedSample(page)
  ).evaluate(async (blob) => new Uint8Array(await blob.arrayBuffer()));
  const tab = await openTabIn(await profile.launch({ blockSiteData: true }), site.url);
  const seen = await tab.evaluate(async (bytes) => {
    const image = await offshoot.inspectImage(bytes);
    return [
      await codeOf(image.files.writeFile('/new', '')),
      await codeOf(offshoot.openImage('any')),
      await samples.describeImage(image),
    ];
  }, bytes);
  expect(seen).toEqual(['EROFS', 'ENOTSUP', sampleOf('tcow')]);
});

test('bad input is refused by name, and leaves no image', async ({ page }) => {
  const seen = await page.evaluate(async () => {
    await (await offshoot.createImage('taken', { format: 'tcow' })).close();
    const create = (name: any, options: any) => codeOf(offshoot.createImage(name, options));
    const midway = new AbortController();
    const large = new Blob([randomBytes(8 << 20)]);
    const from = Array.from({ length: 32 }, (_, n) => ({ path: `${n}.bin`, file: large }));
    const onProgress = () => midway.abort();
    return {
      missing: await codeOf(offshoot.openImage('missing')),
      taken: await create('taken', { format: 'orbital' }),
      cancelled: await create('new', { format: 'tcow', from, signal: midway.signal, onProgress }),
      junk: [
        await codeOf(offshoot.inspectImage(new Blob(['not an image']))),
        await codeOf(offshoot.importImage('new', new Blob(['not an image']))),
      ],
      invalid: [
        await create(7, { format: 'tcow' }),
        await create('new', undefined),
        await create('new', { format: 'zip' }),
        await create('new', { format: 'tcow', from: '/a/path' }),
        await codeOf(offshoot.inspectImage('a string' as any)),
        await codeOf(offshoot.openImage('taken', { timeoutMs: 0 })),
      ],
    };
  });
  expect(seen).toEqual({
    missing: 'ENOENT',
    taken: 'EEXIST',
    cancelled: 'ECANCELED',
    junk: ['EFORMAT', 'EFORMAT'],
    invalid: Array(6).fill('EINVAL'),
  });
  expect(await entriesIn(page, 'images')).toBe(1);
});

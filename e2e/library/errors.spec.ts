import type { Page } from '@playwright/test';
import { expect, openTabIn, test } from '../harness/fixtures.ts';

/** Returns the function that sets the site's quota, or with no argument restores it. */
async function quotaOf(page: Page) {
  const session = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  return (quotaSize?: number) =>
    session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize });
}

test('no OPFS is ENOTSUP, and memory is used only if asked for', async ({ profile, site }) => {
  const tab = await openTabIn(await profile.launch({ blockSiteData: true }), site.url);
  const seen = await tab.evaluate(async () => {
    const workspace = await offshoot.openWorkspace('agent', { fallback: 'memory' });
    const chat = await workspace.createContext();
    await chat.append('in memory');
    return {
      value: (await chat.head())?.value,
      persistent: (await workspace.info()).persistent,
      codes: [
        await codeOf(offshoot.openWorkspace('agent')),
        await codeOf(offshoot.listWorkspaces()),
        await codeOf(offshoot.deleteWorkspace('agent')),
        await codeOf(offshoot.importWorkspace('agent', new Blob())),
        await codeOf(offshoot.storageStatus()),
      ],
    };
  });
  expect(seen).toEqual({ value: 'in memory', persistent: false, codes: Array(5).fill('ENOTSUP') });
});

test('a full quota is ENOSPC, loses nothing, and passes once there is room', async ({ page }) => {
  const setQuota = await quotaOf(page);
  await setQuota(24 << 20);
  const workspace = await page.evaluateHandle(() => offshoot.openWorkspace('agent'));
  const full = await workspace.evaluate(async (workspace) => {
    const chat = await workspace.createContext();
    for (let n = 0; n < 100; n++) {
      const code = await codeOf(chat.append({ n, filler: randomBytes(500_000) }));
      if (code !== 'no error') return { code, acknowledged: n, readable: await chat.info() };
    }
    throw new Error('The quota never filled.');
  });
  expect(full).toMatchObject({ code: 'ENOSPC', readable: { length: full.acknowledged } });
  expect(full.acknowledged).toBeGreaterThan(0);

  await setQuota();
  const { numbers, problems } = await workspace.evaluate(async (workspace, n) => {
    await (await workspace.context(1)).append({ n });
    await workspace.close();
    const { values, problems } = await readBack('agent');
    return { numbers: values.map((value: any) => value.n), problems };
  }, full.acknowledged);
  expect(numbers).toEqual([...Array(full.acknowledged + 1).keys()]);
  expect(problems).toEqual([]);
});

test('with no space left, a workspace can be read and deleted, but none made', async ({ page }) => {
  await page.evaluate(async () => {
    const workspace = await offshoot.openWorkspace('agent');
    await (await workspace.createContext()).append('kept');
    await workspace.close();
  });
  const setQuota = await quotaOf(page);
  await setQuota(1);
  const seen = await page.evaluate(async () => [
    await codeOf(offshoot.openWorkspace('new', { fallback: 'memory' })),
    (await readBack('agent')).values,
    await codeOf(offshoot.deleteWorkspace('agent')),
    await offshoot.listWorkspaces(),
  ]);
  expect(seen).toEqual(['ENOSPC', ['kept'], 'no error', []]);
});

test('a worker script that is not served is ENOTSUP, not a hang', async ({ page, context }) => {
  await context.route('**/assets/worker-*.js', (route) => route.fulfill({ status: 404 }));
  expect(await page.evaluate(() => codeOf(offshoot.openWorkspace('agent')))).toBe('ENOTSUP');
});

test('bad arguments are EINVAL, and create nothing', async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const opening = (name: any, options?: any) => codeOf(offshoot.openWorkspace(name, options));
    const codes = [
      await opening(7),
      await opening('agent', null),
      await opening('agent', { lockTimeoutMs: -1 }),
      await opening('agent', { fallback: 'disk' }),
      await opening('agent', { durability: 'fast' }),
      await opening('agent', { cacheBytes: () => 1 }),
      await codeOf(offshoot.deleteWorkspace(undefined as any)),
    ];
    return { codes, list: await offshoot.listWorkspaces() };
  });
  expect(seen).toEqual({ codes: Array(7).fill('EINVAL'), list: [] });
});

test('a damaged store is ECORRUPT, and is neither replaced nor left locked', async ({ worker }) => {
  const seen = await worker.evaluate(async () => {
    const workspace = await offshoot.openWorkspace('agent');
    const chat = await workspace.createContext();
    for (const value of ['a', 'b', 'c']) await chat.append(value);
    await workspace.close();
    async function flipByte() {
      const volume = await offshoot.openVolume('agent', { lockTimeoutMs: 0 });
      const log = await volume.open('turns/turns.log');
      const byte = new Uint8Array(1);
      log.read(byte, 30);
      log.write(Uint8Array.of(~byte[0]!), 30);
      await volume.close();
    }
    await flipByte();
    const code = await codeOf(readBack('agent'));
    await flipByte();
    return { code, ...(await readBack('agent')) };
  });
  expect(seen).toEqual({ code: 'ECORRUPT', values: ['a', 'b', 'c'], problems: [] });
});

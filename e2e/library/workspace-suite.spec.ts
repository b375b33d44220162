import { expect, test } from '../harness/fixtures.ts';
import { FORMATS, sampleOf } from '../harness/formats.ts';
import { FAILURES_WITHOUT_EVAL } from '../harness/without-eval.ts';

test.describe.configure({ timeout: 180_000 });

for (const role of ['owner', 'guest'] as const) {
  test(`the workspace suite passes on OPFS, for the ${role}`, async ({ page }) => {
    const { passed, failures } = await page.evaluate((role) => runWorkspaceSuite(role), role);
    expect(failures).toEqual([]);
    expect(passed).toBeGreaterThan(0);
  });
}

test('workspaces and images work under a policy that forbids eval', async ({ context, site }) => {
  const tab = await context.newPage();
  await tab.goto(`${site.url}?csp`);
  const { failures } = await tab.evaluate(() => runWorkspaceSuite('owner'));
  expect(failures).toEqual(FAILURES_WITHOUT_EVAL);
  for (const format of FORMATS) {
    const seen = tab.evaluate((f) => samples.storeSample(f).then(samples.describeImage), format);
    expect(await seen).toEqual(sampleOf(format));
  }
});

/** The symbols cannot be deleted, so `Symbol` itself is replaced. */
const HIDE_DISPOSE = `if (Symbol.dispose) {
  const real = Symbol;
  globalThis.Symbol = function (description) { return real(description); };
  for (const key of Object.getOwnPropertyNames(real)) {
    if (!/dispose|^name$|^length$/i.test(key)) Symbol[key] = real[key];
  }
}`;

test('workspaces and images work where Symbol.dispose is missing', async ({ context, openTab }) => {
  await context.route('**/assets/*.js', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `${HIDE_DISPOSE}\n${await response.text()}` });
  });
  const tab = await openTab();
  const workspace = await tab.evaluateHandle(() => offshoot.openWorkspace('agent'));
  expect(await tab.workers()[0]!.evaluate(() => typeof Symbol.dispose)).toBe('undefined');
  const seen = await workspace.evaluate(async (workspace: any) => {
    await (await workspace.createContext()).append('Hello');
    await workspace[Symbol.for('Symbol.asyncDispose')]();
    return [await codeOf(workspace.info()), 'undefined' in workspace, await readBack('agent')];
  });
  expect(seen).toEqual(['ECLOSED', false, { values: ['Hello'], problems: [] }]);
  for (const format of FORMATS) {
    const seen = tab.evaluate((f) => samples.storeSample(f).then(samples.describeImage), format);
    expect(await seen).toEqual(sampleOf(format));
  }
});

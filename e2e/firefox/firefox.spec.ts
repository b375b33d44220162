import { launch, type Page } from 'puppeteer-core';
import { findFirefox } from '../../scripts/find-browser.js';
import { FORMATS, sampleOf } from '../harness/formats.ts';
import { FAILURES_WITHOUT_EVAL } from '../harness/without-eval.ts';
import { expect, test as base } from '../support/fixtures.ts';

const test = base.extend<{ openTab: (query?: string) => Promise<Page> }>({
  async openTab({ site }, use) {
    const executablePath = findFirefox();
    if (!executablePath) throw new Error('There is no Firefox: run npm run test:firefox');
    const browser = await launch({ browser: 'firefox', executablePath, protocolTimeout: 240_000 });
    await use(async (query = '') => {
      const tab = await browser.newPage();
      await tab.goto(site.url + query);
      return tab;
    });
    await browser.close();
  },
});

test('the workspace suite passes, for the owner and for a guest', async ({ openTab }) => {
  const tab = await openTab();
  for (const role of ['owner', 'guest'] as const) {
    const { passed, failures } = await tab.evaluate((role) => runWorkspaceSuite(role), role);
    expect(failures).toEqual([]);
    expect(passed).toBeGreaterThan(0);
  }
});

test('the suite passes under a policy that forbids eval', async ({ openTab }) => {
  const { failures } = await (await openTab('?csp')).evaluate(() => runWorkspaceSuite('owner'));
  expect(failures).toEqual(FAILURES_WITHOUT_EVAL);
});

test('an image of each format is there after a reload', async ({ openTab }) => {
  const tab = await openTab();
  for (const format of FORMATS) {
    await tab.evaluate((format) => samples.storeSample(format).then(() => undefined), format);
  }
  await tab.reload();
  for (const format of FORMATS) {
    const seen = await tab.evaluate((format) => samples.readSample(format), format);
    expect(seen).toEqual([sampleOf(format), sampleOf(format)]);
  }
});

for (const ending of ['close', 'reload'] as const) {
  test(`a tab’s appends each happen once across its owner’s ${ending}`, async ({ openTab }) => {
    const [owner, guest] = [await openTab(), await openTab()];
    await owner.evaluate(async () => {
      await (await offshoot.openWorkspace('agent')).createContext();
    });
    const writer = await guest.evaluateHandle(async () => {
      const workspace = await offshoot.openWorkspace('agent');
      const chat = await workspace.context(1);
      let [count, last] = [0, Infinity];
      workspace.subscribe((changes) => {
        if (changes[0]!.kind === 'reconnect') last = count + 20;
      });
      const appendSome = async (until: () => number) => {
        for (; count < until(); count++) await chat.append(count);
        return count;
      };
      await appendSome(() => 20);
      return { done: appendSome(() => last) };
    });
    await owner[ending]();
    const count = await writer.evaluate(({ done }) => done);
    const stored = await guest.evaluate(() => readBack('agent'));
    expect(stored).toEqual({ values: [...Array(count).keys()], problems: [] });
  });
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openWorkspace } from './index.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

const README = readFileSync(new URL('../../../README.md', import.meta.url), 'utf8');
const AsyncFunction = (async () => undefined).constructor;

test.each([...README.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code))(
  "the README's code block %# gives what its comments say",
  async (code) => {
    // A line that is a bare `await` with a comment states its result.
    const checked = code
      .replace(/^import \{ openWorkspace \} from 'offshoot\/opfs';.*$/m, '')
      .replace(/^(await .*); \/\/ (.*)$/gm, 'expect($1).toMatchObject($2);')
      .replace(/toMatchObject\('/g, "toBe('");
    expect(checked).toContain('expect(');
    const folder = scratchFolder();
    await AsyncFunction(
      'openWorkspace',
      'expect',
      checked,
    )((name) => openWorkspace(join(folder, name)), expect);
  },
);

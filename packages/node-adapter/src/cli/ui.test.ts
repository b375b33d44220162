import { once } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { shell } from './test-support/program.ts';

test('ui serves the demo and nothing else on loopback, until Ctrl-C', async () => {
  const sh = shell();
  const { child, ended } = sh.start('ui', '--port', '0');
  const [line] = await once(createInterface(child.stdout), 'line');
  expect(line).toMatch(/^Open http:\/\/127\.0\.0\.1:\d+\/$/);
  const url = new URL(line.slice('Open '.length));

  const [, script] = /src="(.+\.js)"/.exec(await (await fetch(`${url}?any`)).text())!;
  const { headers } = await fetch(new URL(script, url), { method: 'HEAD' });
  expect(headers.get('content-type')).toMatch('text/javascript');
  expect((await fetch(url, { method: 'PUT' })).status).toBe(405);
  for (const path of ['/missing.js', '/assets', '/../cli.js', '/%']) {
    const [response] = await once(get(url, { path }), 'response');
    expect(response.resume().statusCode, path).toBe(404);
  }
  expect(sh.failure('ui', '--port', url.port)).toMatch(/^1 .*in use/);
  expect(sh.failure('ui', '--port', '70000')).toMatch(/^1 .*from 0 to 65535/);

  child.kill('SIGINT');
  expect(await ended).toEqual({ status: 0, stderr: '' });
});

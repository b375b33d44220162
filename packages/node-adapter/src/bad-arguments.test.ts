import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as node from './index.ts';
import { accessAt } from './server/access.ts';
import { scratchFolder } from './test-support/scratch-folder.ts';

const EINVAL = { name: 'OffshootError', code: 'EINVAL' };

test.each([
  ['openWorkspace'],
  ['openVolume'],
  ['openDevice'],
  ['openFolder'],
  ['openImage'],
  ['inspectImage'],
  ['createImage'],
  ['serveWorkspace'],
  ['importImage', new Uint8Array()],
  ['importWorkspace', new Uint8Array()],
])('%s refuses options that are no object, and a missing path', async (name, ...args) => {
  const folder = scratchFolder();
  await expect(node[name](join(folder, 'new'), ...args, null)).rejects.toMatchObject(EINVAL);
  await expect(node[name](undefined, ...args, { format: 'tcow', port: 0 })).rejects.toMatchObject(
    EINVAL,
  );
  expect(readdirSync(folder)).toEqual([]);
});

test.each([{ tcp: 'false' }, { origins: 'http://localhost:5173' }])(
  'a server refuses %j',
  (options) => {
    expect(() => accessAt('127.0.0.1', options)).toThrow(expect.objectContaining(EINVAL));
  },
);

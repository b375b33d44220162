import { runSteps } from '../base/steps.ts';
import { loadSha256Codecs } from '../codec/sha256.ts';
import type { FormatModule } from '../fs/image.ts';
import { build } from './build.ts';
import { DEFAULT_NAME } from './layout.ts';
import { openTcow } from './open.ts';
import { recover } from './recover.ts';
import { verify } from './verify.ts';

export const tcowFormat: FormatModule = {
  open: openTcow,
  build: async (device, files, { name = DEFAULT_NAME, label = '', ...task }) =>
    runSteps(build(device, files, name, label, await loadSha256Codecs()), task),
  verify: async (device, { name = DEFAULT_NAME, ...task }) =>
    runSteps(verify(device, name, await loadSha256Codecs()), task),
  recover: async (from, to, { name = DEFAULT_NAME, ...task }) =>
    runSteps(recover(from, to, name, await loadSha256Codecs()), task),
};

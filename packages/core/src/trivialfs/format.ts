import type { FormatModule } from '../fs/image.ts';
import { buildTrivialFs } from './build.ts';
import { rewriteTrivialFs } from './rewrite.ts';
import { openTrivialFs, verifyTrivialFs } from './volume.ts';

/** `build` also takes the rest of `TrivialFsBuildOptions`. */
export const trivialFsFormat: FormatModule = {
  open: openTrivialFs,
  build: buildTrivialFs,
  verify: verifyTrivialFs,
  recover: rewriteTrivialFs,
};

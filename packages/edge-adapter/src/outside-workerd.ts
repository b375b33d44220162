import { OffshootError } from '@offshoot/core/base/errors.ts';

/** Stands in for `cloudflare:workers` in Node, where a framework may import a Worker's modules. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- It is only ever extended.
export class DurableObject {
  constructor() {
    throw new OffshootError(
      'ENOTSUP',
      "A WorkspaceObject runs only in Cloudflare's runtime. In Node, use offshoot/node.",
    );
  }
}

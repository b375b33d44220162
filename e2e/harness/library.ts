import * as core from 'offshoot';
import * as opfs from 'offshoot/opfs';
import * as testing from 'offshoot/testing';
import * as turns from 'offshoot/turns';
import * as samples from './image-samples.ts';
import { runWorkspaceSuite } from './workspace-suite.ts';

/** What tests reach through `evaluate`, the same in the page and in the harness's worker. */
const globals = {
  offshoot: { ...core, ...opfs, ...testing, ...turns },
  samples,
  runWorkspaceSuite,
  /** The code of the `OffshootError` that a call fails with; otherwise what happened instead. */
  codeOf: (call: Promise<unknown>) =>
    call.then(
      () => 'no error',
      (error) => (error instanceof core.OffshootError ? error.code : `untyped: ${error}`),
    ),
  /** Bytes that do not compress. */
  randomBytes(length: number) {
    const bytes = new Uint8Array(length);
    for (let at = 0; at < length; at += 65_536) {
      crypto.getRandomValues(bytes.subarray(at, at + 65_536));
    }
    return bytes;
  },
  /** Opens a workspace that must exist, and returns its first context's values and its problems. */
  async readBack(name: string) {
    const workspace = await opfs.openWorkspace(name, { create: false });
    try {
      const turns = await (await workspace.context(1)).last(1_000_000);
      const { problems } = await workspace.verify();
      return { values: turns.map((turn) => turn.value), problems };
    } finally {
      await workspace.close();
    }
  },
};

export function exposeLibrary() {
  Object.assign(globalThis, globals);
}

declare global {
  const offshoot: typeof globals.offshoot;
  const samples: typeof globals.samples;
  const runWorkspaceSuite: typeof globals.runWorkspaceSuite;
  const codeOf: typeof globals.codeOf;
  const randomBytes: typeof globals.randomBytes;
  const readBack: typeof globals.readBack;
}

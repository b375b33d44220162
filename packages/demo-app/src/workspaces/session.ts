import { batch, signal, type Signal } from '@preact/signals';
import type { Change, ContextInfo, Workspace, WorkspaceInfo } from 'offshoot';

const BESIDE_TURNS: Change['kind'][] = ['draft', 'files', 'kv', 'tools'];

/** An open workspace, with signals that follow its changes. */
export class Session {
  readonly name: string;
  readonly workspace: Workspace;
  /** Newest first. */
  readonly contexts: Signal<ContextInfo[]> = signal([]);
  readonly info: Signal<WorkspaceInfo>;
  /** Each counts up when what it names may have changed. */
  readonly revisions = {
    turns: signal(0),
    patches: signal(0),
    drafts: signal(0),
    files: signal(0),
    tools: signal(0),
  };
  #refreshed: Promise<void> = Promise.resolve();
  #isRefreshQueued = false;

  private constructor(name: string, workspace: Workspace, info: WorkspaceInfo) {
    this.name = name;
    this.workspace = workspace;
    this.info = signal(info);
    workspace.subscribe((changes) => this.#changed(changes));
  }

  static async start(name: string, workspace: Workspace): Promise<Session> {
    const session = new Session(name, workspace, await workspace.info());
    await session.refresh();
    return session;
  }

  /** Reads the contexts and the sizes again. A burst of calls shares one read. */
  refresh(): Promise<void> {
    if (this.#isRefreshQueued) return this.#refreshed;
    this.#isRefreshQueued = true;
    const read = async (): Promise<void> => {
      this.#isRefreshQueued = false;
      const { workspace } = this;
      const [contexts, info] = await Promise.all([workspace.contexts(), workspace.info()]);
      batch(() => {
        this.contexts.value = contexts.toReversed();
        this.info.value = info;
      });
    };
    return (this.#refreshed = this.#refreshed.then(read, read));
  }

  #changed(changes: readonly Change[]): void {
    const has = (kinds: Change['kind'][]): boolean =>
      changes.some(({ kind }) => kind === 'reconnect' || kinds.includes(kind));
    const { turns, patches, drafts, files, tools } = this.revisions;
    batch(() => {
      if (changes.some(({ kind }) => !BESIDE_TURNS.includes(kind))) turns.value++;
      if (has(['patch'])) patches.value++;
      if (has(['draft', 'append'])) drafts.value++;
      if (has(['files', 'rewind'])) files.value++;
      if (has(['tools'])) tools.value++;
    });
    // Only a closed workspace fails here, and the connection deals with that.
    this.refresh().catch(() => undefined);
  }
}

import type { Checks } from '../../testing/conformance-case.ts';
import type { Context, Workspace } from '../api.ts';

/** Opens one and the same workspace each time it is called. It is empty at first. */
export type WorkspaceOpener = () => Promise<Workspace>;

/** A workspace under test. */
export class Subject {
  workspace: Workspace;
  readonly #open: WorkspaceOpener;

  constructor(workspace: Workspace, open: WorkspaceOpener) {
    this.workspace = workspace;
    this.#open = open;
  }

  async reopen(): Promise<Workspace> {
    await this.workspace.close();
    return (this.workspace = await this.#open());
  }

  /** A new context with these turns. Ids count from 1. */
  async chatOf(...values: unknown[]): Promise<Context> {
    const chat = await this.workspace.createContext();
    await Promise.all(values.map((value) => chat.append(value)));
    return chat;
  }

  close(): Promise<void> {
    return this.workspace.close();
  }
}

export type WorkspaceChecks = Checks<Subject>;

export async function valuesOf(turns: Promise<{ value: unknown }[]>): Promise<unknown[]> {
  return (await turns).map(({ value }) => value);
}

export async function idsOf(items: Promise<{ id: number }[]>): Promise<number[]> {
  return (await items).map(({ id }) => id);
}

export async function bytesOf(stream: ReadableStream<Uint8Array>): Promise<Uint8Array> {
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Bytes that do not compress, and are the same on every run. */
export function noise(length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let [at, state] = [0, 1]; at < length; at++) {
    bytes[at] = (state = Math.imul(state, 1664525) + 1013904223) >>> 24;
  }
  return bytes;
}

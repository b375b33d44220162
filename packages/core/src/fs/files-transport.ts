import type { FILE_READS, FILE_WRITES } from './file-calls.ts';

/** Carries a call of `FILE_READS` or `FILE_WRITES` to its files, in the order the calls are made. */
export interface FilesTransport {
  read(name: string, args: unknown[]): Promise<unknown>;
  write(name: string, args: unknown[]): Promise<unknown>;
}

type Send<Table extends Record<string, (...args: never[]) => unknown>> = <
  Name extends keyof Table & string,
>(
  name: Name,
  ...args: Parameters<Table[Name]> extends [unknown, ...infer Rest] ? Rest : never
) => Promise<ReturnType<Table[Name]>>;

/** A transport with the types of the tables. */
export interface FileCalls {
  read: Send<typeof FILE_READS>;
  write: Send<typeof FILE_WRITES>;
}

import { hasCode, messageOf, type ErrorCode } from '../base/errors.ts';
import { readRange, type Device } from '../device/device.ts';

/** One test, for any test runner. `run` rejects if the contract is broken. */
export interface ConformanceCase {
  name: string;
  run: () => Promise<void>;
}

/** Checks by name, each given a subject of its own. */
export type Checks<Subject> = Record<string, (subject: Subject) => void | Promise<void>>;

/** Turns checks into cases that make their subject and close it afterwards. */
export function casesOf<Subject extends { close(): void | Promise<void> }>(
  checks: Checks<Subject>,
  create: () => Subject | Promise<Subject>,
): ConformanceCase[] {
  return Object.entries(checks).map(([name, check]) => ({
    name,
    run: async () => {
      const subject = await create();
      try {
        await check(subject);
      } finally {
        await subject.close();
      }
    },
  }));
}

export function expectEqual(what: string, actual: unknown, expected: unknown): void {
  const [found, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (found !== wanted) throw new Error(`Expected ${what} to be ${wanted}, but it is ${found}.`);
}

export function expectBytes(actual: Uint8Array, expected: ArrayLike<number>): void {
  expectEqual('the number of bytes', actual.length, expected.length);
  const at = actual.findIndex((byte, index) => byte !== expected[index]);
  if (at >= 0) expectEqual(`byte ${at}`, actual[at], expected[at]);
}

export function expectContent(device: Device, expected: ArrayLike<number>): void {
  expectEqual('the size', device.size, expected.length);
  // Not zeros, which would hide a read that skips a hole.
  const into = new Uint8Array(expected.length + 1).fill(0xee);
  expectBytes(into.subarray(0, device.read(into, 0)), expected);
}

export function expectRange(device: Device, whole: Uint8Array, at: number, length: number): void {
  expectBytes(readRange(device, at, length), whole.subarray(at, at + length));
}

export async function expectCode(code: ErrorCode, call: () => unknown): Promise<void> {
  try {
    await call();
  } catch (error) {
    if (hasCode(error, code)) return;
    throw new Error(`Expected an OffshootError ${code}, but got: ${messageOf(error)}`, {
      cause: error,
    });
  }
  throw new Error(`Expected ${code}, but the call succeeded: ${call.toString()}`);
}

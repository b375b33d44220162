import { expect, test, vi } from 'vitest';
import { SyncFile, type SyncHandle } from './sync-file.ts';

// The browser tests cover a working handle. These are the failures that a browser cannot be made to show.
function fileOn(overrides: Partial<SyncHandle>) {
  const handle = {
    getSize: vi.fn(() => 10),
    read: vi.fn(),
    write: vi.fn((bytes: Uint8Array) => bytes.length),
    truncate: vi.fn(),
    flush: vi.fn(),
    close: vi.fn(),
    ...overrides,
  };
  return { handle, file: new SyncFile(handle, 'file') };
}

test.each([0, 3, 2 ** 32 - 8])('a write of 4 bytes that returns %i is ENOSPC', (count) => {
  const { file, handle } = fileOn({ write: () => count });
  expect(() => file.write(new Uint8Array(4), 10)).toThrow(
    expect.objectContaining({ code: 'ENOSPC' }),
  );
  vi.mocked(handle.getSize).mockReturnValue(13);
  expect(file.size).toBe(13);
});

test('a read that stops before the end is EIO', () => {
  const { file } = fileOn({ read: () => 0 });
  expect(() => file.read(new Uint8Array(4), 0)).toThrow(expect.objectContaining({ code: 'EIO' }));
});

test('writes and flushes make no other calls', () => {
  const { file, handle } = fileOn({});
  for (let count = 0; count < 5; count++) {
    file.write(new Uint8Array(4), file.size);
    file.flush();
  }
  expect(file.size).toBe(30);
  const calls = [handle.getSize, handle.write, handle.flush, handle.truncate];
  expect(calls.map((call) => vi.mocked(call).mock.calls.length)).toEqual([1, 5, 5, 0]);
});

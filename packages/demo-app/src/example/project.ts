// The made-up project that the examples work on.

export const TEST_PATH = '/test/upload.test.ts';

/** The test, with the line that waits for the upload. */
export const testWith = (wait: string): string => `import { expect, test } from 'vitest';
import { startUpload } from '../src/upload.ts';
import { failOnce, sleep } from './network.ts';

const file = new Blob(['a'.repeat(4096)]);

test('starts out as sending', () => {
  expect(startUpload(file).state).toBe('sending');
});

test('retries a failed chunk, and reports the upload as done', async () => {
  // The first request is dropped, so the upload has to retry.
  failOnce();
  const upload = startUpload(file, { retryDelayMs: 80 });
  ${wait}
  expect(upload.state).toBe('done');
});
`;

export const PROJECT: Record<string, string> = {
  '/README.md': '# uploader\n\nThis is a made-up example. It sends a file, and **retries** once.\n',
  '/package.json': '{"name":"uploader","type":"module","scripts":{"test":"vitest run"}}\n',
  '/src/upload.ts': `export function startUpload(file: Blob, { retryDelayMs = 500 } = {}) {
  const send = () => fetch('/upload', { method: 'PUT', body: file });
  const upload = { state: 'sending', finished: Promise.resolve() };
  upload.finished = send()
    .catch(async () => {
      upload.state = 'retrying';
      await new Promise((resolve) => setTimeout(resolve, retryDelayMs));
      return send();
    })
    .then(() => {
      upload.state = 'done';
    });
  return upload;
}
`,
  [TEST_PATH]: testWith('await sleep(100);'),
};

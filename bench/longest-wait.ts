import { check, type Result } from './result.ts';

/** Past this, a browser calls a task long. */
const UNDER_MS = 50;

/** Makes one small call after another for as long as the work takes. `run` says if it did it all. */
export async function longestWait(
  work: string,
  smallCall: () => Promise<unknown>,
  run: () => Promise<boolean>,
): Promise<Result> {
  const state = { isRunning: true };
  const running = run().finally(() => (state.isRunning = false));
  running.catch(() => undefined);
  let oursMs = 0;
  while (state.isRunning) {
    const start = performance.now();
    await smallCall();
    oursMs = Math.max(oursMs, performance.now() - start);
  }
  check(await running, `${work} to do all its work`);
  return { work: `Longest wait during ${work}`, oursMs, target: { underMs: UNDER_MS } };
}

/** The browser goes on storing a new Blob in the background, which is not the worker's doing. */
export async function settled(blob: Blob): Promise<Blob> {
  await blob.slice(-1).text();
  return blob;
}

export async function lengthOf(stream: ReadableStream<Uint8Array>): Promise<number> {
  let length = 0;
  await stream.pipeTo(new WritableStream({ write: (chunk) => void (length += chunk.length) }));
  return length;
}

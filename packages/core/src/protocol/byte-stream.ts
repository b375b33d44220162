import type { Loss } from '../fs/file-system.ts';

/** Asks for nothing until the stream is read. */
export function toByteStream(
  chunks: AsyncGenerator<Uint8Array | Loss[], void>,
  options?: { onLoss?: (loss: Loss) => void },
): ReadableStream<Uint8Array> {
  // If `onLoss` throws, leaving the loop ends the host's stream too.
  const bytes = (async function* (): AsyncGenerator<Uint8Array, void> {
    for await (const chunk of chunks) {
      if (Array.isArray(chunk)) for (const loss of chunk) options?.onLoss?.(loss);
      else yield chunk;
    }
  })();
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { done, value } = await bytes.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      async cancel() {
        await bytes.return();
      },
    },
    { highWaterMark: 0 },
  );
}

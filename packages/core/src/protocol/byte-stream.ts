import type { Loss } from '../fs/file-system.ts';

/** Asks for nothing until the stream is read. */
export function toByteStream(
  chunks: AsyncGenerator<Uint8Array | Loss[], void>,
  onLoss?: (loss: Loss) => void,
): ReadableStream<Uint8Array> {
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
          if (!Array.isArray(next.value)) return controller.enqueue(next.value);
          for (const loss of next.value) onLoss?.(loss);
        }
        controller.close();
      },
      async cancel() {
        await chunks.return();
      },
    },
    { highWaterMark: 0 },
  );
}

const BATCH_BYTES = 16 * 1024 * 1024;
const KEEP_URL_MS = 60_000;

/** Saves the bytes through the browser's downloads. */
export function download(name: string, data: Blob | Uint8Array): void {
  const link = document.createElement('a');
  link.download = name.replace(/[\\/:*?"<>|\s]+/g, '-');
  // This type keeps a browser from showing stored HTML as a page of this origin.
  link.href = URL.createObjectURL(
    new Blob([data as BlobPart], { type: 'application/octet-stream' }),
  );
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_URL_MS);
}

/** Gathers a stream as Blobs, which the browser can move to disk. `Response` would hide errors. */
export async function blobOf(stream: ReadableStream<Uint8Array>): Promise<Blob> {
  const reader = stream.getReader();
  const batches: Blob[] = [];
  let chunks: BlobPart[] = [];
  let batchBytes = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value as BlobPart);
    batchBytes += next.value.length;
    if (batchBytes < BATCH_BYTES) continue;
    batches.push(new Blob(chunks));
    chunks = [];
    batchBytes = 0;
  }
  return new Blob([...batches, ...chunks]);
}

/** The floor in a worker of its own: one message there, and an empty one back. */
export function startFloorWorker(): (values: unknown[]) => Promise<void> {
  const worker = new Worker(new URL('./floor-worker.ts', import.meta.url), { type: 'module' });
  return (values) =>
    new Promise((resolve, reject) => {
      worker.onmessage = () => resolve();
      worker.onerror = (event) => reject(new Error(event.message));
      worker.postMessage(values);
    });
}

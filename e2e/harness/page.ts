import { exposeLibrary } from './library.ts';

exposeLibrary();

const startedWorkers: Worker[] = [];

// The library keeps its worker to itself, and tests need to terminate it from outside.
globalThis.Worker = class extends Worker {
  constructor(...args: ConstructorParameters<typeof Worker>) {
    super(...args);
    startedWorkers.push(this);
  }
};

function startHarnessWorker() {
  const worker = new Worker(new URL('./harness-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<void>((resolve, reject) => {
    worker.onmessage = () => resolve();
    worker.onerror = (event) => reject(new Error(event.message));
  });
}

Object.assign(globalThis, { startedWorkers, startHarnessWorker });

declare global {
  const startedWorkers: Worker[];
  function startHarnessWorker(): Promise<void>;
}

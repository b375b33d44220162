import { check, type Result, type Row } from '../result.ts';
import type { Outcome } from './row-worker.ts';

declare global {
  /** Runs a file of `rows/` where its name says. */
  var runRow: (file: string) => Promise<Result[]>;
}

const rows = import.meta.glob<Row>('../rows/*.page.ts', { import: 'default' });

function runInWorker(file: string): Promise<Result[]> {
  const worker = new Worker(new URL('./row-worker.ts', import.meta.url), { type: 'module' });
  worker.postMessage(file);
  return new Promise((resolve, reject) => {
    worker.onerror = (event) => reject(new Error(event.message));
    worker.onmessage = ({ data }: MessageEvent<Outcome>) =>
      'results' in data ? resolve(data.results) : reject(new Error(data.failure));
  });
}

globalThis.runRow = async (file) => {
  check(crossOriginIsolated, 'a precise clock');
  const load = rows[`../rows/${file}`];
  return load ? (await load())() : runInWorker(file);
};

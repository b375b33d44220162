const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
const print = (line: string): void => document.getElementById('output')?.append(`${line}\n`);

worker.onmessage = ({ data }: MessageEvent<string>) => print(data);
worker.onerror = ({ message }) => print(`FAILED: ${message}`);

export {};

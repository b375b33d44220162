// A thread beside the parser, since a parser that spins lets no timer of its own thread fire.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

const POLL_MS = 25;
/** For an input that waits for ever, and so uses no processor time. */
const WALL_MS = 120_000;

/** @type {unknown} */
const given = workerData;
const { caps, input } = /** @type {{ caps: import('./job.ts').Caps, input: Int32Array }} */ (given);

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** @param {string} failure */
function kill(failure) {
  writeSync(2, `${failure}\n`);
  process.kill(process.pid, 'SIGKILL');
}

let start = { input: 0, cpuMs: 0, wallMs: 0 };
setInterval(() => {
  const now = { input: Atomics.load(input, 0), cpuMs: cpuMs(), wallMs: performance.now() };
  if (now.input === 0 || now.input !== start.input) start = now;
  if (process.memoryUsage.rss() > caps.memoryBytes) kill('It passed the cap on memory.');
  if (now.cpuMs - start.cpuMs > caps.cpuMs) kill('It passed the cap on time.');
  if (now.wallMs - start.wallMs > WALL_MS) kill('It never ended.');
}, POLL_MS);

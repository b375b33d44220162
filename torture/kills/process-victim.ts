import { readFileSync, writeSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { openVolume } from 'offshoot/node';
import { live, type Job } from './victim.ts';

const job = deserialize(readFileSync(process.argv[2] ?? '')) as Job;
await live(job, {
  connect: () => openVolume(job.place),
  report: (done) => writeSync(process.stdout.fd, `${done}\n`),
  stall: () => process.kill(process.pid, 'SIGKILL'),
});

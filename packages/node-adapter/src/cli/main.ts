#!/usr/bin/env node
import { constants } from 'node:os';
import { runCommandLine } from './run.ts';
import { Terminal } from './terminal.ts';

/** Shells report a death by signal as this plus the signal's number. */
const SIGNAL_EXIT_BASE = 128;

const interruption = new AbortController();
for (const name of ['SIGINT', 'SIGTERM'] as const) {
  // Only once: a second Ctrl-C ends the process at once, which a store survives.
  process.once(name, () => interruption.abort(SIGNAL_EXIT_BASE + constants.signals[name]));
}

const { signal } = interruption;
const terminal = new Terminal(process.stdout, process.stderr, signal);
const exitCode = await runCommandLine(process.argv.slice(2), terminal);
// Output that nobody reads would otherwise keep a cancelled process alive.
if (signal.aborted && exitCode !== 0) process.exit(signal.reason as number);
process.exitCode = exitCode;

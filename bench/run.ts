// Runs the files in rows/ and prints their figures. The method is in docs/performance.md.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, type } from 'node:os';
import { messageOf } from '@offshoot/core/base/errors.ts';
import { BrowserRunner } from './browser-runner.ts';
import { isMet, tableHead, tableLine } from './report.ts';
import type { Result, Row } from './result.ts';

const ROWS = new URL('./rows/', import.meta.url);
const EXIT = { met: 0, missed: 1, failed: 2 };

async function runInNode(file: string): Promise<Result[]> {
  const row = (await import(new URL(file, ROWS).href)) as { default: Row };
  return row.default();
}

async function runRows(files: string[]): Promise<number> {
  const browser = new BrowserRunner();
  let exitCode = EXIT.met;
  console.log(tableHead());
  for (const file of files) {
    try {
      const results = await (file.endsWith('.node.ts') ? runInNode(file) : browser.run(file));
      for (const result of results) console.log(tableLine(result));
      if (!results.every(isMet)) exitCode = Math.max(exitCode, EXIT.missed);
    } catch (error) {
      console.error(`${file} failed: ${messageOf(error)}`);
      exitCode = EXIT.failed;
    }
  }
  await browser.close();
  const machine = [
    `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`,
    type(),
    `Node ${process.versions.node}`,
    ...(browser.version ? [`Chromium ${browser.version}`] : []),
  ];
  console.log(`\n${machine.join(', ')}.`);
  return exitCode;
}

async function main(words: string[]): Promise<number> {
  const files = readdirSync(ROWS).filter((file) => /\.(page|worker|node)\.ts$/.test(file));
  const unknown = words.find((word) => !files.some((file) => file.includes(word)));
  if (unknown === undefined) {
    const isChosen = (file: string): boolean => words.some((word) => file.includes(word));
    return runRows((words.length > 0 ? files.filter(isChosen) : files).sort());
  }
  const usage = `Usage: npm run bench -- [PART OF A ROW'S NAME]...\n\n${files.sort().join('\n')}`;
  if (unknown === '--help') {
    console.log(usage);
    return EXIT.met;
  }
  console.error(`No row matches ${JSON.stringify(unknown)}.\n${usage}`);
  return EXIT.failed;
}

process.exitCode = await main(process.argv.slice(2));

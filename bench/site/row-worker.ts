import { check, type Result, type Row } from '../result.ts';

export type Outcome = { results: Result[] } | { failure: string };

const rows = import.meta.glob<Row>('../rows/*.worker.ts', { import: 'default' });

async function run(file: string): Promise<Outcome> {
  try {
    const load = rows[`../rows/${file}`];
    check(load !== undefined, `a row named ${file}`);
    return { results: await (await load())() };
  } catch (error) {
    return { failure: String(error) };
  }
}

self.onmessage = async ({ data }: MessageEvent<string>) => self.postMessage(await run(data));

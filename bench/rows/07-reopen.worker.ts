import { interleave, type Contender } from '../interleave.ts';
import { check, type Result } from '../result.ts';
import { createHistory, openStore, type OpenStore } from '../stores.ts';

/** Runs in a worker that is up already, since the time to start one would hide the growth. */
async function reopening(length: number): Promise<Contender> {
  const name = `reopen-${length}`;
  const contextId = await createHistory(name, length);
  let open: OpenStore | undefined;
  return async () => {
    await open?.close();
    return async () => {
      open = await openStore(name);
      check(open.store.last(contextId, 64).at(-1)?.depth === length - 1, 'the last turn');
    };
  };
}

export default async function measure(): Promise<Result[]> {
  const { ours, peer } = await interleave(
    { ours: await reopening(100_000), peer: await reopening(10_000) },
    { warmUp: 3, measured: 30 },
  );
  return [
    {
      work: 'Reopen, then the last 64 of 100,000 turns',
      oursMs: ours.medianMs,
      peer: { name: 'Ourselves at 10,000', ms: peer.medianMs },
      target: { within: 3 },
    },
  ];
}

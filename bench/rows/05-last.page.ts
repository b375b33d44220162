import { getMany, setMany } from 'idb-keyval';
import { openWorkspace } from 'offshoot/opfs';
import { interleave, type Rounds } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { check, type Result, type TimeResult } from '../result.ts';

const TURNS = 64;
const COLD_ROUNDS = { warmUp: 10, measured: 60 };
const WARM_ROUNDS = { warmUp: 50, measured: 300 };

const keysOf = (contextId: number): number[] =>
  Array.from({ length: TURNS }, (_, depth) => contextId * TURNS + depth);

/** Stores one context for each cold round on both sides. Their ids count from 1. */
async function fill(): Promise<void> {
  const workspace = await openWorkspace('last');
  const messages = new Messages();
  for (let count = 0; count < COLD_ROUNDS.warmUp + COLD_ROUNDS.measured; count++) {
    const [chat, history] = [await workspace.createContext(), messages.take(TURNS)];
    await Promise.all(history.map((message) => chat.append(message)));
    await setMany(keysOf(chat.id).map((key, depth) => [key, history[depth]]));
  }
  await workspace.close();
}

export default async function measure(): Promise<Result[]> {
  await fill();
  // Reopening empties our cache.
  const workspace = await openWorkspace('last');

  async function compare(
    rounds: Rounds,
    contextIdOf: (round: number) => number,
  ): Promise<Pick<TimeResult, 'oursMs' | 'peer'>> {
    const { ours, peer } = await interleave(
      {
        async ours(round) {
          const chat = await workspace.context(contextIdOf(round));
          return async () => (await chat.last(TURNS)).map((turn) => turn.value);
        },
        peer(round) {
          const keys = keysOf(contextIdOf(round));
          return () => getMany(keys);
        },
      },
      rounds,
    );
    return { oursMs: ours.medianMs, peer: { name: 'idb-keyval getMany', ms: peer.medianMs } };
  }

  const cold = await compare(COLD_ROUNDS, (round) => round + 1);
  const warm = await compare(WARM_ROUNDS, () => 1);
  const values = (await (await workspace.context(1)).last(TURNS)).map((turn) => turn.value);
  check(JSON.stringify(values) === JSON.stringify(await getMany(keysOf(1))), 'the same messages');
  return [
    { work: 'Last 64 turns from the page, warm', ...warm, target: { timesFaster: 3 } },
    { work: 'Last 64 turns from the page, cold', ...cold, target: { timesFaster: 1 } },
  ];
}

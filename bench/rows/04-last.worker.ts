import { interleave } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { openSqlite } from '../peers/sqlite.ts';
import { check, type Result } from '../result.ts';
import { openStore } from '../stores.ts';

export default async function measure(): Promise<Result[]> {
  const [{ store }, sqlite] = [await openStore('last'), await openSqlite()];
  const { id } = store.createContext();
  for (const message of new Messages().take(1000)) {
    store.append(id, message);
    sqlite.insert(message);
  }
  const readOurs = (): unknown[] => store.last(id, 64).map((turn) => turn.value);
  const readPeer = (): unknown[] => sqlite.last(64);
  check(JSON.stringify(readOurs()) === JSON.stringify(readPeer()), 'the same messages from both');
  const { ours, peer } = await interleave(
    { ours: () => readOurs, peer: () => readPeer },
    { warmUp: 20, measured: 200, calls: 10 },
  );
  return [
    {
      work: 'Last 64 turns, warm, in the worker',
      oursMs: ours.medianMs,
      peer: { name: 'SQLite select', ms: peer.medianMs },
      target: { timesFaster: 10 },
    },
    { work: 'The same, p50', oursMs: ours.medianMs, target: { underMs: 1 } },
  ];
}

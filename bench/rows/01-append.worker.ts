import { besideFloor, openFloor } from '../floor.ts';
import { interleave } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { openSqlite } from '../peers/sqlite.ts';
import { check, type Result } from '../result.ts';
import { openStore } from '../stores.ts';

/** The warm-up takes SQLite past its first checkpoint, after which its WAL no longer grows. */
const ROUNDS = { warmUp: 1000, measured: 2000 };

export default async function measure(): Promise<Result[]> {
  const [{ store }, sqlite] = [await openStore('append'), await openSqlite()];
  const { id } = store.createContext();
  const appendBare = await openFloor('floor');
  const [forUs, forPeer, forFloor] = [new Messages(), new Messages(), new Messages()];
  const { ours, peer, floor } = await interleave(
    {
      ours() {
        const message = forUs.next();
        return () => store.append(id, message);
      },
      floor() {
        const messages = forFloor.take(1);
        return () => appendBare(messages);
      },
      peer() {
        const message = forPeer.next();
        return () => sqlite.insert(message);
      },
    },
    ROUNDS,
  );
  check(store.info().blobs === ROUNDS.warmUp + ROUNDS.measured, 'every payload to be stored');
  return [
    {
      work: 'Durable 10 KB append, in the worker',
      oursMs: ours.medianMs,
      peer: { name: 'SQLite insert', ms: peer.medianMs },
      target: { timesFaster: 1.5 },
    },
    besideFloor(ours.medianMs, floor.medianMs),
    { work: 'The same, p50', oursMs: ours.medianMs, target: { underMs: 1 } },
    { work: 'The same, p99', oursMs: ours.p99Ms, target: { underMs: 10 } },
  ];
}

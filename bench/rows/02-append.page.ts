import { openWorkspace } from 'offshoot/opfs';
import { besideFloor } from '../floor.ts';
import { startFloorWorker } from '../floor-client.ts';
import { interleave } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { openIndexedDb } from '../peers/indexeddb.ts';
import { check, type Result } from '../result.ts';

const ROUNDS = { warmUp: 1000, measured: 2000 };

export default async function measure(): Promise<Result[]> {
  const [workspace, database] = [await openWorkspace('append'), await openIndexedDb()];
  const chat = await workspace.createContext();
  const appendBare = startFloorWorker();
  const [forUs, forPeer, forFloor] = [new Messages(), new Messages(), new Messages()];
  const { ours, peer, floor } = await interleave(
    {
      ours() {
        const message = forUs.next();
        return () => chat.append(message);
      },
      floor() {
        const messages = forFloor.take(1);
        return () => appendBare(messages);
      },
      peer() {
        const message = forPeer.next();
        return () => database.add(message);
      },
    },
    ROUNDS,
  );
  const { blobs } = await workspace.info();
  check(blobs === ROUNDS.warmUp + ROUNDS.measured, 'every payload to be stored');
  return [
    {
      work: 'Durable 10 KB append, from the page',
      oursMs: ours.medianMs,
      peer: { name: 'IndexedDB, strict', ms: peer.medianMs },
      target: { timesFaster: 2.5 },
    },
    besideFloor(ours.medianMs, floor.medianMs),
  ];
}

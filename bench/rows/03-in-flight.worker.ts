import { openWorkspace } from 'offshoot/opfs';
import { besideFloor } from '../floor.ts';
import { startFloorWorker } from '../floor-client.ts';
import { interleave } from '../interleave.ts';
import { Messages } from '../messages.ts';
import { openSqlite } from '../peers/sqlite.ts';
import { check, type Result } from '../result.ts';

const IN_FLIGHT = 64;
const ROUNDS = { warmUp: 16, measured: 60 };

/** Our calls cross to the workspace's own worker and back. SQLite is called directly. */
export default async function measure(): Promise<Result[]> {
  const [workspace, sqlite] = [await openWorkspace('in-flight'), await openSqlite()];
  const chat = await workspace.createContext();
  const appendBare = startFloorWorker();
  const [forUs, forPeer, forFloor] = [new Messages(), new Messages(), new Messages()];
  const { ours, peer, floor } = await interleave(
    {
      ours() {
        const messages = forUs.take(IN_FLIGHT);
        return () => Promise.all(messages.map((message) => chat.append(message)));
      },
      floor() {
        const messages = forFloor.take(IN_FLIGHT);
        return () => appendBare(messages);
      },
      peer() {
        const messages = forPeer.take(IN_FLIGHT);
        return () => messages.forEach((message) => sqlite.insert(message));
      },
    },
    ROUNDS,
  );
  const { blobs } = await workspace.info();
  check(blobs === IN_FLIGHT * (ROUNDS.warmUp + ROUNDS.measured), 'every payload to be stored');
  return [
    {
      work: '64 appends in flight, per append',
      oursMs: ours.medianMs / IN_FLIGHT,
      peer: { name: 'SQLite, one transaction each', ms: peer.medianMs / IN_FLIGHT },
      target: { timesFaster: 3 },
    },
    besideFloor(ours.medianMs / IN_FLIGHT, floor.medianMs / IN_FLIGHT),
  ];
}

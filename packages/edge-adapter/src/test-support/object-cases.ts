// Cases that run inside a Durable Object. Each gets an object of its own.
import { expectCode, expectEqual } from '@offshoot/core/testing/conformance-case.ts';
import {
  fileSystemConformance,
  readOnlyFileSystemConformance,
  volumeConformance,
} from '@offshoot/core/testing/index.ts';
import { openOrbital } from '@offshoot/core/orbital/index.ts';
import { createTcow } from '@offshoot/core/tcow/index.ts';
import { buildTrivialFs, openTrivialFs } from '@offshoot/core/trivialfs/index.ts';
import { openTurnStore } from '@offshoot/core/turns/index.ts';
import { openAgentFs } from '../object-agent-fs.ts';
import { openVolume } from '../object-volume.ts';

export function objectSuites(storage) {
  const newDevice = () => openVolume(storage, 'images').open('image', { create: true });
  const trivialFs = async (files) => {
    const device = await newDevice();
    await buildTrivialFs(device, files);
    return openTrivialFs(device);
  };
  return {
    Volume: [
      ...volumeConformance(() => (options) => openVolume(storage, 'folder', options)),
      {
        // What a release has stored must open for good, so this never changes.
        name: 'opens the first layout of its tables',
        async run() {
          storage.sql
            .exec(`CREATE TABLE offshoot_devices (id INTEGER PRIMARY KEY, volume TEXT NOT NULL,
              name TEXT NOT NULL, size INTEGER NOT NULL, UNIQUE (volume, name));
            CREATE TABLE offshoot_pages (id INTEGER PRIMARY KEY, bytes BLOB NOT NULL);
            INSERT INTO offshoot_devices VALUES (3, 'old', 'a/b', 32771);
            INSERT INTO offshoot_pages VALUES (12884901888, x'01'), (12884901890, x'0203')`);
          const bytes = new Uint8Array(40_000);
          const count = (await openVolume(storage, 'old').open('a/b')).read(bytes, 0);
          const set = [...bytes.entries()].filter(([, byte]) => byte > 0).join(' ');
          expectEqual('the device', [count, set], [32_771, '0,1 32768,2 32769,3']);
        },
      },
      {
        name: 'has one writer, and is apart from other volumes',
        async run() {
          await newDevice();
          await expectCode('ELOCKED', () => openVolume(storage, 'images'));
          expectEqual('the other', await openVolume(storage, 'other').list(), []);
        },
      },
    ],
    AgentFS: fileSystemConformance(() => openAgentFs(storage)),
    TCOW: fileSystemConformance(async () => createTcow(await newDevice())),
    Orbital: fileSystemConformance(async () => openOrbital(await newDevice())),
    TrivialFS: readOnlyFileSystemConformance(trivialFs),
    'the turn store': [
      {
        name: 'compresses with the zstd of the platform',
        async run() {
          const store = await openTurnStore(openVolume(storage, 'chats'));
          const { hash } = store.append(store.createContext().id, 'again '.repeat(999));
          expectEqual(
            'the blob',
            [store.blobInfo(hash).compression, store.blob(hash).length],
            ['zstd', 5997],
          );
        },
      },
    ],
  };
}

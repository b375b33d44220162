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

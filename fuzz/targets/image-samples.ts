import { openAgentFs } from '@offshoot/core/agentfs/image.ts';
import { concatBytes } from '@offshoot/core/base/bytes.ts';
import type { FileSystem } from '@offshoot/core/fs/file-system.ts';
import type { ImageFormat } from '@offshoot/core/fs/image.ts';
import { MemoryFileSystem } from '@offshoot/core/fs/memory-file-system.ts';
import { writeTreeTar } from '@offshoot/core/fs/write-tree-tar.ts';
import { formatModule } from '@offshoot/core/inspect/formats.ts';
import { bytesOf, SmallDevice, type Files } from '../small-disk.ts';

const WAL = { pageSizeAt: 8, sumAt: 24, bytes: 32 };
const FRAME = { summedBytes: 8, sumAt: 16, bytes: 24 };

function sampleTree(smallFiles: number): FileSystem {
  const files = new MemoryFileSystem();
  files.writeFile('/src/a.txt', 'alpha', { recursive: true });
  files.writeFile(`/src/deep/${'é'.repeat(70)}`, 'a long name', { recursive: true, uid: 2 ** 22 });
  files.writeFile('/__proto__', '');
  // Several blocks, but few bytes for a change to be wasted on.
  files.writeFile(
    '/long',
    new Uint8Array(9000).map((_, at) => (at % 4000 === 0 ? 1 + at / 4000 : 0)),
  );
  files.link('/src/a.txt', '/linked');
  files.symlink('src/a.txt', '/link');
  files.symlink('loop', '/loop');
  files.mknod('/fifo', { type: 'fifo' });
  files.mkdir('/many');
  for (let count = 0; count < smallFiles; count++) files.writeFile(`/many/${count}`, '');
  return files;
}

/** Valid images: as built, as a killed writer leaves one, and as closed after some history. */
export async function imageSamples(name: ImageFormat): Promise<Files[]> {
  // An Orbital directory splits past 32 entries.
  const tree = sampleTree(name === 'orbital' ? 34 : 1);
  if (name === 'tar')
    return [{ image: concatBytes(Array.from(writeTreeTar(tree, {}), (part) => part.slice())) }];
  const [format, device, wal] = [await formatModule(name), new SmallDevice(), new SmallDevice()];
  await format.build(device, tree, { label: 'sample' });
  const built = { image: bytesOf(device) };
  if (name === 'trivialfs') return [built];
  const database = name === 'agentfs' ? await openAgentFs(device, { wal }) : undefined;
  const image = database ?? (await format.open(device, {}));
  image.batch(() => {
    image.writeFile('/src/a.txt', 'changed');
    image.rm('/src/deep', { recursive: true });
    database?.kv.set('key', { list: [1, 'two'] });
    database?.tools.start('search', { text: 'x' });
  });
  image.history?.snapshot('second');
  image.rename('/link', '/src/link');
  image.flush();
  const live = { image: bytesOf(device), ...(database && { wal: bytesOf(wal) }) };
  image.close();
  return [built, live, { image: bytesOf(device) }];
}

/** Each checksum of a `-wal` file goes on from the one before it. */
export function resealWal(wal: Uint8Array): void {
  if (wal.length < WAL.bytes) return;
  const view = new DataView(wal.buffer, wal.byteOffset, wal.length);
  const [isLittle, pageBytes] = [
    (view.getUint32(0) & 1) === 0,
    view.getUint32(WAL.pageSizeAt) & ~7,
  ];
  let [a, b] = [0, 0];
  const add = (from: number, size: number): void => {
    for (let at = from; at < from + size; at += 8) {
      a = (a + view.getInt32(at, isLittle) + b) | 0;
      b = (b + view.getInt32(at + 4, isLittle) + a) | 0;
    }
  };
  const put = (at: number): void =>
    [a, b].forEach((sum, half) => view.setInt32(at + 4 * half, sum));
  add(0, WAL.sumAt);
  put(WAL.sumAt);
  for (
    let at = WAL.bytes;
    pageBytes > 0 && at + FRAME.bytes + pageBytes <= wal.length;
    at += FRAME.bytes + pageBytes
  ) {
    add(at, FRAME.summedBytes);
    add(at + FRAME.bytes, pageBytes);
    put(at + FRAME.sumAt);
  }
}

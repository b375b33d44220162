import type { FileSystem } from '../../fs/file-system.ts';
import type { SeededRandom } from '../../testing/seeded-random.ts';

/** Few names, so that files, links and directories keep taking each other's places. */
const NAMES = ['a', 'b', 'é', 'n'.repeat(120)];

export function randomChange(random: SeededRandom): (files: FileSystem) => unknown {
  const pathOf = () =>
    Array.from({ length: random.pick([1, 1, 2, 2, 3]) }, () => `/${random.pick(NAMES)}`).join('');
  const [path, other] = [pathOf(), pathOf()];
  const bytes = random.bytes(random.pick([0, 5, 512, 700, 3000]));
  const number = random.below(2000);
  const write = (files) => files.writeFile(path, bytes, { recursive: true });
  const remove = (files) => files.rm(path, { recursive: true });
  if (random.oneIn(12)) {
    const [changes, fails] = [[randomChange(random), randomChange(random)], random.oneIn(2)];
    return (files) =>
      files.batch(() => {
        for (const change of changes) change(files);
        if (fails) files.stat('/missing');
      });
  }
  return random.pick<(files: FileSystem) => unknown>([
    write,
    write,
    write,
    remove,
    remove,
    (files) => files.appendFile(path, bytes, { recursive: true }),
    (files) => files.write(path, bytes, number),
    (files) => files.truncate(path, number),
    (files) => files.mkdir(path, { recursive: true }),
    (files) => files.rename(path, other),
    (files) => files.rename(path, other),
    (files) => files.link(path, other),
    (files) => files.link(path, other),
    (files) => files.symlink(other, path),
    (files) => files.mknod(path, { type: 'block-device', rdev: number * 1000 }),
    (files) => files.chmod(path, number),
    (files) => files.chown(path, number * 9000, number),
  ]);
}

import type { Device, Volume } from '../device/device.ts';
import {
  casesOf,
  expectCode,
  expectContent,
  expectEqual,
  type Checks,
  type ConformanceCase,
} from './conformance-case.ts';
import { deviceConformance, readOnlyDeviceConformance } from './device-conformance.ts';

/** Opens one and the same folder each time it is called. */
export type VolumeOpener = (options: { readOnly: boolean }) => Volume | Promise<Volume>;

/** A folder under test, with at most one volume open on it. */
class Folder {
  readonly #open: VolumeOpener;
  #volume: Volume | undefined;

  constructor(open: VolumeOpener) {
    this.#open = open;
  }

  async reopen(readOnly = false): Promise<Volume> {
    await this.close();
    return (this.#volume = await this.#open({ readOnly }));
  }

  /** Stores the files, and returns the volume opened afresh. */
  async holding(files: Record<string, ArrayLike<number>>, readOnly = false): Promise<Volume> {
    const volume = await this.reopen();
    for (const [name, content] of Object.entries(files)) {
      const device = await volume.open(name, { create: true });
      device.write(Uint8Array.from(content), 0);
      device.flush();
    }
    return this.reopen(readOnly);
  }

  async close(): Promise<void> {
    await this.#volume?.close();
  }
}

async function expectNames(volume: Volume, names: string[]): Promise<void> {
  expectEqual('the list', await volume.list(), names);
}

const checks: Checks<Folder> = {
  async 'a missing device is ENOENT, and is not created'(folder) {
    const volume = await folder.reopen();
    expectEqual('readOnly', volume.readOnly, false);
    for (const name of ['a', 'b/c']) await expectCode('ENOENT', () => volume.open(name));
    await expectNames(volume, []);
  },
  async 'flushed bytes are there after reopening, and create keeps them'(folder) {
    const volume = await folder.holding({ a: [1, 2], 'b/a': [3] });
    expectContent(await volume.open('a', { create: true }), [1, 2]);
    expectContent(await volume.open('b/a'), [3]);
  },
  async 'an empty device is there after reopening'(folder) {
    expectContent(await (await folder.holding({ empty: [] })).open('empty'), []);
  },
  async 'a device that was shrunk stays short after reopening'(folder) {
    const device = await (await folder.holding({ a: [1, 2, 3] })).open('a');
    device.truncate(1);
    device.flush();
    expectContent(await (await folder.reopen()).open('a'), [1]);
  },
  async 'the list is sorted, and has nested and non-ASCII names but no folders'(folder) {
    const volume = await folder.holding({ z: [], '日本 語': [], 'b/c/d': [], 'b.x': [], a: [] });
    await expectNames(volume, ['a', 'b.x', 'b/c/d', 'z', '日本 語']);
    await expectCode('ENOENT', () => volume.open('b'));
  },
  async 'devices in one new folder can be created in parallel'(folder) {
    const volume = await folder.reopen();
    const names = ['x/a', 'x/b', 'x/y/c', 'x/y/d'];
    await Promise.all(names.map((name) => volume.open(name, { create: true })));
    await expectNames(volume, names);
  },
  async 'an open device cannot be opened again until it is closed'(folder) {
    const volume = await folder.holding({ a: [1] });
    const opening = volume.open('a');
    await expectCode('ELOCKED', () => volume.open('a'));
    const first = await opening;
    await expectCode('ELOCKED', () => volume.open('a'));
    first.close();
    expectContent(await volume.open('a'), [1]);
    first.close();
    await expectCode('ELOCKED', () => volume.open('a'));
  },
  async 'a removed device is gone, and starts empty when created again'(folder) {
    const volume = await folder.holding({ 'a/b': [1], c: [2] });
    for (const name of ['a/b', 'a/b', 'never/there']) await volume.remove(name);
    await expectNames(volume, ['c']);
    await expectCode('ENOENT', () => volume.open('a/b'));
    expectContent(await volume.open('a/b', { create: true }), []);
  },
  async 'a name that would leave the volume is EINVAL'(folder) {
    const volume = await folder.reopen();
    for (const name of ['', '.', '..', '../a', '/a', 'a/', 'a//b', 'a/../b', 'a\\b', 'a\0']) {
      await expectCode('EINVAL', () => volume.open(name, { create: true }));
      await expectCode('EINVAL', () => volume.remove(name));
    }
    await expectNames(volume, []);
  },
  async 'closing the volume closes its devices, even one that is still opening'(folder) {
    const volume = await folder.holding({ a: [1], b: [2] });
    const open = await volume.open('a');
    const opening = volume.open('b');
    const readLate = opening.then((device) => () => device.read(new Uint8Array(1), 0));
    await Promise.allSettled([volume.close(), readLate]);
    await expectCode('ECLOSED', () => open.read(new Uint8Array(1), 0));
    await expectCode('ECLOSED', async () => (await readLate)());
    expectContent(await (await folder.reopen()).open('b'), [2]);
  },
  async 'a read-only volume creates and removes nothing'(folder) {
    const volume = await folder.holding({ a: [1] }, true);
    expectEqual('readOnly', volume.readOnly, true);
    await expectCode('ENOENT', () => volume.open('b'));
    await expectCode('EROFS', () => volume.open('b', { create: true }));
    await expectCode('EROFS', () => volume.remove('a'));
    await expectNames(volume, ['a']);
  },
  async 'a read-only volume opens a device any number of times'(folder) {
    const volume = await folder.holding({ a: [1] }, true);
    for (const device of [await volume.open('a'), await volume.open('a')]) {
      expectContent(device, [1]);
    }
  },
};

/**
 * The tests of a `Volume`, and of its devices both writable and read-only. `createFolder` makes a
 * new, empty folder each time, and returns the function that opens it.
 */
export function volumeConformance(
  createFolder: () => VolumeOpener | Promise<VolumeOpener>,
): ConformanceCase[] {
  const newFolder = async (): Promise<Folder> => new Folder(await createFolder());
  return [
    ...casesOf(checks, newFolder),
    ...casesOnDevices('device', newFolder, (open) => deviceConformance(() => open([], false))),
    ...casesOnDevices('read-only device', newFolder, (open) =>
      readOnlyDeviceConformance((content) => open(content, true)),
    ),
  ];
}

type OpenDevice = (content: ArrayLike<number>, readOnly: boolean) => Promise<Device>;

/** Runs each case of a device suite in a folder of its own, which is closed afterwards. */
function casesOnDevices(
  prefix: string,
  newFolder: () => Promise<Folder>,
  suite: (open: OpenDevice) => ConformanceCase[],
): ConformanceCase[] {
  // Building a suite only names its cases: it opens nothing.
  const names = suite(() => Promise.reject(new Error('No case is running.')));
  return names.flatMap(({ name }, index) => {
    const check = (folder: Folder): Promise<void> | undefined =>
      suite(async (content, readOnly) =>
        (await folder.holding({ device: content }, readOnly)).open('device'),
      )[index]?.run();
    return casesOf({ [`${prefix}: ${name}`]: check }, newFolder);
  });
}

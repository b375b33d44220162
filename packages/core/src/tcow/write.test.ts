import * as fs from 'node:fs';
import { join } from 'node:path';
import { decode } from 'cbor-x';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { finish } from '../base/steps.ts';
import { MemoryDevice } from '../device/memory-device.ts';
import { MemoryFileSystem } from '../fs/memory-file-system.ts';
import { encodeHeader } from '../tar/encode-header.ts';
import { file, gnuTar, hasGnuTar, scratchFolder, tarOf } from '../tar/test-support/tars.ts';
import { CrashingVolume } from '../testing/crashing-volume.ts';
import { createTcow, openTcow } from './index.ts';
import { openWithBudget } from './open.ts';
import { bytesOf, failure, imageOf, reopen, sha256, textsOf } from './test-support/images.ts';

const MIB = 2 ** 20;

async function fresh(memoryBytes = 32 * MIB) {
  const device = new MemoryDevice();
  await createTcow(device);
  return { device, image: await openWithBudget(device, {}, memoryBytes) };
}

function trailerOf(device) {
  const bytes = bytesOf(device);
  return decode(bytes.subarray(Number(bytes.readBigUInt64LE(bytes.length - 16)), -16));
}

const membersOf = (image, id) => image.members(id).map(({ type, path }) => `${type} ${path}`);

test('writes wait in memory, and a flush stores the last state of each path', async () => {
  const { device, image } = await fresh();
  const empty = bytesOf(device);
  for (const text of ['one', 'two']) image.writeFile('/a', text);
  image.writeFile('/brief', 'gone before the flush');
  image.unlink('/brief');
  expect(bytesOf(device).equals(empty)).toBe(true);
  expect(image.info()).toMatchObject({ unflushed: true, pending: { added: 1, deleted: 0 } });
  image.history.snapshot('first');
  image.flush();
  expect(membersOf(image, 1)).toEqual(['file /a']);
  const trailer = trailerOf(device);
  expect(Object.keys(trailer)).toEqual(['version', 'layers', 'last_modified', 'label']);
  expect(trailer).toMatchObject({
    label: 'first',
    layers: [
      { offset: 16, size: 1024, kind: 'Base' },
      {
        offset: 1040,
        size: 2048,
        kind: 'Delta',
        digest: sha256(bytesOf(device).subarray(1040, 3088)),
      },
    ],
  });
  expect(image.locate('/a')).toEqual([{ offset: 1552, size: 3 }]);
});

test('the timeline, the diff and the revisions tell what each layer did', async () => {
  const { image } = await fresh();
  image.writeFile('/d/a', 'one');
  image.writeFile('/d/b', 'one');
  image.flush();
  image.writeFile('/d/a', 'two');
  image.flush();
  image.rm('/d', { recursive: true });
  image.flush();
  image.history.rollback(1);
  expect(membersOf(image, 3)).toEqual(['whiteout /d/b', 'whiteout /d/a', 'whiteout /d']);
  expect(
    image.info().layers.map(({ added, changed, deleted }) => [added, changed, deleted].join()),
  ).toEqual(['0,0,0', '2,0,0', '0,1,0', '0,0,2', '2,0,0']);
  expect(
    image.history.revisions('d/a').map(({ versionId, kind }) => `${versionId} ${kind}`),
  ).toEqual(['1 added', '2 changed', '3 deleted', '4 added']);
  expect(image.history.diff(1)).toEqual([]);
  expect(image.history.diff(2)).toMatchObject([{ path: '/d/a', kind: 'changed' }]);
  expect(failure(() => image.history.at(5))).toBe('ENOENT');
  expect(failure(() => image.history.at(1).unlink('/d/a'))).toBe('EROFS');
});

test("keeps other writers' keys and attributes, and adds missing digests", async () => {
  const attributes = new Map([['SCHILY.xattr.user.k', Uint8Array.of(1)]]);
  const device = imageOf(
    [tarOf([{ ...file('a', 'a'), userName: 'builder', attributes }])],
    (trailer) => {
      Object.assign(trailer.layers[0], { digest: null, note: 'layer' });
      trailer.extra = { run: 7 };
    },
  );
  const image = await openTcow(device);
  image.appendFile('/a', 'b');
  expect(await image.addDigests()).toEqual([0]);
  expect((await image.verify()).problems).toEqual([]);
  expect(trailerOf(device)).toMatchObject({ extra: { run: 7 }, layers: [{ note: 'layer' }, {}] });
  await image.compact();
  expect(trailerOf(device).extra).toEqual({ run: 7 });
  expect(bytesOf(device).toString('latin1')).toMatch(/xattr\.user\.k.*builder/s);
});

test('refuses the names of whiteouts, and a build reports them', async () => {
  const from = new MemoryFileSystem();
  from.writeFile('/.wh.a', 'x');
  from.writeFile('/a', 'a');
  const losses: any[] = [];
  const image = await createTcow(new MemoryDevice(), { from, onLoss: (loss) => losses.push(loss) });
  expect([textsOf(image), losses]).toMatchObject([
    { '/a': 'a' },
    [{ path: '/.wh.a', kind: 'skipped' }],
  ]);
  expect(failure(() => image.writeFile('/d/.wh.b/c', ''))).toBe('EINVAL');
  expect(failure(() => image.rename('/a', '/.wh..wh..opq'))).toBe('EINVAL');
  expect(failure(() => image.batch(() => image.flush()))).toBe('EINVAL');
  expect(image.readdir('/')).toEqual(['a']);
  image.close();
  expect(failure(() => image.stat('/a'))).toBe('ECLOSED');
});

test('never makes an image over something else', async () => {
  const device = new MemoryDevice(Uint8Array.of(1));
  await expect(createTcow(device)).rejects.toMatchObject({ code: 'EEXIST' });
  expect(device.size).toBe(1);
});

describe('long work', () => {
  const LARGE = Buffer.alloc(6 * MIB, 'large content ');
  const source = new MemoryDevice(LARGE);

  async function layered() {
    const { device, image } = await fresh();
    image.writeFile('/secret', 'a deleted secret');
    image.writeFile('/large', LARGE);
    image.flush();
    image.unlink('/secret');
    image.flush();
    return { device, image };
  }

  test('a large file is written to the device once, and not held in memory', async () => {
    const { device, image } = await fresh(MIB);
    let written = 0;
    const write = device.write.bind(device);
    device.write = (bytes, at) => {
      written += bytes.length;
      write(bytes, at);
    };
    image.writeFile('/large', source);
    expect(written).toBeGreaterThan(LARGE.length);
    expect(textsOf(await reopen(device))).toEqual({});
    image.flush();
    expect(written).toBeLessThan(LARGE.length + 1.1 * MIB);
    expect(sha256((await reopen(device)).readFile('/large'))).toBe(sha256(LARGE));
  });

  test('a flush between the steps of a large write loses neither', async () => {
    const { device, image } = await fresh(MIB);
    const steps = image.writeInSteps!('/large', source);
    steps.next();
    image.writeFile('/small', 'small');
    image.flush();
    finish(steps);
    image.flush();
    const reopened = await reopen(device);
    expect(reopened.readFile('/small', 'utf8')).toBe('small');
    expect(sha256(reopened.readFile('/large'))).toBe(sha256(LARGE));
  });

  test('compaction erases what was deleted, and ends the older views', async () => {
    const { device, image } = await layered();
    const old = image.history.at(1);
    const copy = new MemoryDevice();
    await image.compactInto(copy);
    expect(old.exists('/secret')).toBe(true);
    await image.compact();
    expect([device.size, bytesOf(device).includes('secret')]).toEqual([copy.size, false]);
    expect(failure(() => old.exists('/secret'))).toBe('ECLOSED');
  });

  /** Makes every write outlast a slice, so that other calls get in between all steps. */
  function slowDown(device) {
    const write = device.write.bind(device);
    device.write = (bytes, at) => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 9);
      write(bytes, at);
    };
  }

  test.each(['Writing', 'Moving into place'])(
    'reads, writes and verify may come in the phase %s of a compaction',
    async (phase) => {
      const { device, image } = await layered();
      slowDown(device);
      let verifying;
      await image.compact({
        onProgress(progress) {
          expect(LARGE.equals(image.readFile('/large'))).toBe(true);
          if (progress.phase !== phase) return;
          image.writeFile('/between', phase);
          verifying = image.verify();
        },
      });
      expect(await verifying).toEqual({ ok: true, problems: [] });
      image.flush();
      expect((await reopen(device)).readdir('/')).toEqual(['between', 'large']);
    },
  );

  test('a cancelled compaction leaves the file as it was', async () => {
    const { device, image } = await layered();
    const before = sha256(bytesOf(device));
    slowDown(device);
    const controller = new AbortController();
    const compacting = image.compact({
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    await expect(compacting).rejects.toMatchObject({ code: 'ECANCELED' });
    expect(sha256(bytesOf(device))).toBe(before);
  });
});

test('layers past 4 GiB are written with integer offsets, and read back', async () => {
  const FAR = 5 * 2 ** 30;
  // A base layer of one huge file of zeros, of which only the header and what follows is kept.
  const head = bytesOf(imageOf([])).subarray(0, 16);
  const start = Buffer.concat([head, encodeHeader({ name: 'huge', size: FAR })]);
  const size = 512 + FAR + 1024;
  const end = bytesOf(
    imageOf(
      [],
      (trailer) => void trailer.layers.push({ offset: 16, size: BigInt(size), digest: null }),
    ),
  ).subarray(16);
  end.writeBigUInt64LE(BigInt(16 + size), end.length - 16);
  const tail = new MemoryDevice(end);
  const shift = 16 + size;
  let readBytes = 0;
  const device = {
    get size() {
      return shift + tail.size;
    },
    read(into, at) {
      readBytes += into.fill(0).length;
      if (at >= shift) return tail.read(into, at - shift);
      into.set(start.subarray(at, at + into.length));
      return into.length;
    },
    write: (bytes, at) => tail.write(bytes, at - shift),
    truncate: (length) => tail.truncate(length - shift),
    flush() {},
    close() {},
  };
  const image = await openTcow(device);
  image.writeFile('/far', 'far out');
  image.close();
  const reopened = await openTcow(device);
  expect([reopened.stat('/huge').size, reopened.readFile('/far', 'utf8')]).toEqual([
    FAR,
    'far out',
  ]);
  expect(reopened.locate('/far')).toEqual([{ offset: shift + 512, size: 7 }]);
  expect(reopened.read('/huge', new Uint8Array(9), FAR - 4)).toBe(4);
  expect(decode(bytesOf(tail).subarray(2048, -16)).layers[1].offset).toBe(BigInt(shift));
  expect(readBytes).toBeLessThan(10_000);
});

test.runIf(hasGnuTar)('GNU tar extracts every layer by itself', async () => {
  const { device, image } = await fresh(1000);
  const long = `/${'é'.repeat(80)}`;
  image.writeFile('/d/run.sh', 'x'.repeat(2000), { mode: 0o755, mtimeMs: 1_700_000_000_000 });
  image.writeFile('/gone/file', 'file');
  image.symlink(long, '/soft');
  image.flush();
  image.link('/d/run.sh', long);
  image.flush();
  image.rm('/gone', { recursive: true });
  image.writeFile('/gone', 'a file now');
  image.flush();
  const folders = image.info().layers.map(({ offset, size }) => {
    const folder = scratchFolder();
    gnuTar(['-xpf', '-', '-C', folder], bytesOf(device).subarray(offset, offset + size));
    return folder;
  });
  expect(
    folders.map((folder) => fs.readdirSync(folder, { recursive: true }).sort().join()),
  ).toEqual([
    '',
    'd,d/run.sh,gone,gone/file,soft',
    `d,d/run.sh,${long.slice(1)}`,
    '.wh.gone,gone,gone/.wh.file',
    'gone',
  ]);
  expect(fs.readlinkSync(join(folders[1]!, 'soft'))).toBe(long);
  expect(fs.statSync(join(folders[2]!, long))).toMatchObject({
    nlink: 2,
    size: 2000,
    mode: 0o100755,
    mtimeMs: 1_700_000_000_000,
  });
});

describe('between any two steps', () => {
  /** Calls `look` after every step of a job. */
  function stepwise(look) {
    let now = Date.now();
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 10));
    onTestFinished(() => clock.mockRestore());
    return { onProgress: look, pause: async () => {} };
  }

  async function manyFiles() {
    const { device, image } = await fresh();
    for (let index = 0; index < 2500; index++) image.writeFile(`/${index}`, `text ${index}`);
    image.link('/0', '/linked');
    return { device, image };
  }
  const jobs = {
    flush: (image, task) => image.layerWriter.flush(task),
    compaction: (image, task) => (image.flush(), image.compact(task)),
  };
  const isIndexing = ({ phase, done }) => phase === 'Moving into place' && done === 1024;

  test.each(Object.keys(jobs))('of a %s of many files, all are readable', async (job) => {
    const { image } = await manyFiles();
    const seen = [];
    const look = (progress) => {
      const texts = ['/0', '/999', '/linked'].map((path) => image.readFile(path, 'utf8'));
      expect(texts).toEqual(['text 0', 'text 999', 'text 0']);
      if (progress.phase === 'Planning' || isIndexing(progress)) seen.push(progress.phase);
    };
    await jobs[job](image, stepwise(look));
    expect([...new Set(seen)]).toEqual(['Planning', 'Moving into place']);
  });

  test.each(Object.keys(jobs))('of a %s, the layers are never half indexed', async (job) => {
    const stop = () => {
      throw new Error('The listener failed.');
    };
    for (const act of [(image) => image.history.versions(), stop]) {
      const { device, image } = await manyFiles();
      let versions;
      const look = (progress) => isIndexing(progress) && (versions = act(image));
      await jobs[job](image, stepwise(look)).catch(() => expect(act).toBe(stop));
      const stored = await reopen(device);
      expect(versions ?? image.history.versions()).toEqual(stored.history.versions());
      const last = stored.history.versions().length - 1;
      expect([image.history.at(last).readdir('/').length, image.info().unflushed]).toEqual([
        2501,
        false,
      ]);
    }
  });

  test('of a large compaction, a power cut loses nothing', async () => {
    const volume = new CrashingVolume({ seed: 1 });
    const device = await volume.open('image', { create: true });
    await createTcow(device);
    const image = await openTcow(device);
    const large = Buffer.alloc(9 * MIB, 'large');
    for (const content of [Buffer.alloc(9 * MIB), large]) {
      image.writeFile('/large', content);
      image.flush();
    }
    const [sizes, survivors] = [new Set(), []];
    const look = () => sizes.size < sizes.add(device.size).size && survivors.push(volume.reboot());
    const { bytesAfter } = await image.compact(stepwise(look));
    expect([survivors.length > 3, bytesAfter < 9.01 * MIB]).toEqual([true, true]);
    for (const survivor of [...survivors, volume.reboot()]) {
      const again = await openTcow(await survivor.open('image'));
      expect([large.equals(again.readFile('/large')), (await again.verify()).ok]).toEqual([
        true,
        true,
      ]);
    }
  });
});

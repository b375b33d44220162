import { crc32 } from 'node:zlib';
import { blake3 } from '@noble/hashes/blake3.js';
import { describe, expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { orbitalFormat } from './format.ts';
import { openOrbital, type LogEntry } from './index.ts';
import { bytesOf, flipped, newImage, noise, openCopy } from './test-support/images.ts';
import { describeImage } from './test-support/model.ts';

// The sizes that docs/orbital.md gives.
const [FRAME_HEADER, ENTRY_HEADER] = [68, 85];

const verify = (bytes: Uint8Array) =>
  orbitalFormat.verify(new MemoryDevice(bytes), { name: 'x.orb' });
const messages = ({ problems }) => problems.map(({ message }) => message).join('\n');

async function recover(bytes: Uint8Array) {
  const to = new MemoryDevice();
  const report = await orbitalFormat.recover(new MemoryDevice(bytes), to, { name: 'x.orb' });
  const image = await openOrbital(to);
  expect(await image.verify()).toEqual({ ok: true, problems: [] });
  return { report, image };
}

/** `killed` has all in its log, and `closed` has a checkpoint at the end. */
async function sample(count = 120) {
  const { image, device } = await newImage();
  image.mkdir('/dir');
  for (let at = 0; at < count; at++)
    image.writeFile(`/dir/${at}`, noise(at, at === 7 ? 20_000 : 50));
  const root = image.seal();
  image.createSnapshot('first');
  image.createBranch('other', root).writeFile('/own', 'own');
  image.batch(() => ['/x', '/y'].forEach((path) => image.mkdir(path)));
  image.writeFile('/last', 'the last content');
  const facts = {
    root,
    log: image.log({ limit: Infinity }),
    state: describeImage(image),
    killed: bytesOf(device),
  };
  image.close();
  const closed = bytesOf(device);
  return {
    ...facts,
    closed,
    image: (await openCopy(closed)).image,
    entry: (path) => facts.log.find((one) => one.path === path)!,
  };
}

/** Makes the checksums of every frame from an entry's on right again, as a forger would. */
function reseal(bytes: Uint8Array, { offset }: LogEntry) {
  const buffer = Buffer.from(bytes.buffer);
  let previous: number | undefined;
  for (
    let at = buffer.lastIndexOf('OCMT', offset);
    buffer.toString('latin1', at, at + 4) === 'OCMT';
  ) {
    const end =
      at + FRAME_HEADER + buffer.readUInt32LE(at + 40) * 45 + buffer.readUInt32LE(at + 44);
    if (previous !== undefined) buffer.writeUInt32LE(previous, at + 36);
    buffer.writeUInt32LE(crc32(buffer.subarray(at + FRAME_HEADER, end)), at + 60);
    buffer.writeUInt32LE((previous = crc32(buffer.subarray(at, at + 64))), at + 64);
    at = buffer.readUInt32LE(at + 48) || end;
  }
  return bytes;
}

describe('the log', () => {
  test('is a chain of BLAKE3 hashes from zero, and has every type of entry', async () => {
    const { image, device } = await newImage();
    image.writeFile('/d/a', '1', { recursive: true });
    image.writeFile('/d/a', '2');
    image.chmod('/d/a', 0o600);
    image.rename('/d/a', '/b');
    image.symlink('b', '/l');
    image.mknod('/n', { type: 'block-device', rdev: 8 });
    image.graft('/g', image.seal(), '/b');
    image.unlink('/b');
    image.rmdir('/d');
    image.rollback(image.createSnapshot().id);
    image.deleteSnapshot(1);
    image.createBranch('b');
    image.resetBranch('b');
    image.deleteBranch('b');
    image.retainRoots(new Set());
    const [log, bytes] = [image.log(), bytesOf(device)];
    const hash = (from: number, to: number) =>
      Buffer.from(blake3(bytes.subarray(from, to))).toString('hex');
    expect(new Set(log.map(({ type }) => type)).size).toBe(19);
    log.forEach(({ offset, size, ...entry }, at) =>
      expect(entry).toMatchObject({
        sequence: at + 1,
        previousHash: log[at - 1]?.hash ?? '0'.repeat(64),
        hash: hash(offset, offset + ENTRY_HEADER),
        payloadHash: hash(offset + ENTRY_HEADER, offset + size),
      }),
    );
  });

  test('an edited entry is found, however many checksums are made right', async () => {
    const { closed, entry } = await sample();
    for (const path of ['/dir/5', '/last']) {
      const edited = entry(path);
      const { offset, size, sequence } = edited;
      expect(await verify(reseal(closed.slice(), edited))).toEqual({ ok: true, problems: [] });
      const bytes = flipped(closed, offset + size - 10);
      expect(messages(await verify(bytes))).toMatch('damaged, edited or out of order');
      expect(messages(await verify(reseal(bytes, edited)))).toBe(
        `x.orb, byte ${offset}: log entry ${sequence} does not match the hash of its payload.`,
      );
      bytes.set(blake3(bytes.subarray(offset + ENTRY_HEADER, offset + size)), offset + 40);
      expect(messages(await verify(reseal(bytes, edited)))).toMatch('was edited');
    }
  });

  test('two entries that changed places are found, by `verify` and by a replay', async () => {
    const { closed, killed, entry } = await sample();
    const [x, y] = [entry('/x'), entry('/y')];
    const swap = (from: Uint8Array) => {
      const bytes = from.slice();
      bytes.set(from.subarray(y.offset, y.offset + y.size), x.offset);
      bytes.set(from.subarray(x.offset, x.offset + x.size), y.offset);
      return reseal(bytes, x);
    };
    const finding = `byte ${x.offset}: log entry ${y.sequence} is out of order`;
    expect(messages(await verify(swap(closed)))).toMatch(finding);
    await expect(openCopy(swap(killed))).rejects.toThrow(finding);
  });

  test('a torn last commit is dropped and reported, and reading leaves it there', async () => {
    const { killed, entry, image: whole } = await sample();
    for (const at of [entry('/last').offset + 3, whole.locate('/last')[0]!.offset]) {
      const torn = flipped(killed, at);
      const { image, device } = await openCopy(torn);
      expect(image.readdir('/')).toEqual(['dir', 'x', 'y']);
      expect(image.info().problems).toMatchObject([
        { severity: 'warning', message: expect.stringMatching('cut short') },
      ]);
      expect(await image.verify()).toEqual({ ok: true, problems: image.info().problems });
      image.close();
      expect(device.calls.writes).toBe(0);
    }
  });

  test('damage to any commit but the last is an error with its offset', async () => {
    const { killed } = await sample();
    const frames = [...Buffer.from(killed).toString('latin1').matchAll(/OCMT/g)].map(
      ({ index }) => index,
    );
    // The last commit is two frames if it starts an extent.
    expect(frames.length).toBeGreaterThan(125);
    for (const offset of frames.slice(1, -2)) {
      await expect(openCopy(flipped(killed, offset + 20), { name: 'x.orb' })).rejects.toMatchObject(
        {
          code: 'ECORRUPT',
          message: expect.stringContaining(`x.orb, byte ${offset}: the log breaks off`),
        },
      );
    }
  });
});

test('a flipped byte is found or is in no use, and never gives wrong files', async () => {
  const { closed, state } = await sample(6);
  for (let at = 0; at < closed.length; at += closed[at] === 0 ? 997 : 331) {
    const bytes = flipped(closed, at);
    const { ok, problems } = await verify(bytes);
    if (closed[at] !== 0 && (at < 2048 || at >= 4096))
      expect(problems, `byte ${at}`).not.toEqual([]);
    const found = await openCopy(bytes)
      .then(({ image }) => describeImage(image))
      .catch(({ code }) => code);
    expect(found === state || (found === 'ECORRUPT' && !ok), `byte ${at}`).toBe(true);
    const { image, report } = await recover(bytes);
    expect(report.files, `byte ${at}`).toBeGreaterThanOrEqual(6);
    if (ok) expect(describeImage(image)).toBe(state);
  }
}, 30_000);

test('an image that is cut short does not open', async () => {
  const { closed } = await sample();
  for (const size of [9, 3000, 10_000, closed.length >> 1, closed.length - 4096]) {
    await expect(openCopy(closed.subarray(0, size))).rejects.toMatchObject({ code: 'ECORRUPT' });
    expect((await verify(closed.slice(0, size))).ok).toBe(false);
  }
});

describe('recover', () => {
  test('keeps a whole image as it is, with its roots and snapshots', async () => {
    const { closed, killed, state, root, image: source } = await sample();
    for (const bytes of [closed, killed]) {
      const { image, report } = await recover(bytes);
      expect(report).toEqual({ files: 121, problems: [] });
      expect([describeImage(image), image.roots(), image.snapshots()]).toEqual([
        state,
        [root],
        source.snapshots(),
      ]);
    }
  });

  test('leaves out a damaged file, and names it', async () => {
    const { closed, root, image: source } = await sample();
    const bytes = flipped(closed, source.locate('/dir/7')[0]!.offset);
    expect(messages(await verify(bytes))).toMatch('It belongs to "/dir/7" in branch "main".');
    const { image, report } = await recover(bytes);
    expect(messages(report)).toMatch('in snapshot 1, the file "/dir/7" is lost');
    expect(messages(report)).toMatch(`in the sealed root ${root}, the file "/dir/7" is lost`);
    expect(image.roots()).toEqual([report.replacedRoots![root]]);
    expect([
      report.files,
      image.exists('/dir/7'),
      image.history.at(1).readdir('/dir').length,
    ]).toEqual([120, false, 119]);
  });

  test('needs neither the superblocks nor the checkpoints', async () => {
    const { closed, state, image: source } = await sample();
    const bytes = closed.slice();
    for (const { kind, offset, size } of source.regions()) {
      if (kind === 'header' || kind === 'index') bytes.fill(0, offset, offset + size);
    }
    expect(describeImage((await recover(bytes)).image)).toBe(state);
  });

  test('needs no log where the checkpoints are whole', async () => {
    const { closed, state, image: source } = await sample();
    const bytes = closed.slice();
    for (const { kind, offset, size } of source.regions())
      if (kind === 'log') bytes.fill(0, offset, offset + size);
    expect(describeImage((await recover(bytes)).image)).toBe(state);
  });

  test('goes on past a lost commit, even one that made a directory', async () => {
    const { killed, entry, state } = await sample();
    const { image, report } = await recover(flipped(killed, entry('/dir').offset));
    expect(messages(report)).toMatch('cannot be read');
    expect(describeImage(image)).toBe(state);
  });

  test('takes an image in a file for content, and refuses what is no image', async () => {
    const { image, device } = await newImage();
    image.writeFile('/inner.orb', (await sample()).closed);
    image.close();
    expect((await recover(bytesOf(device).fill(0, 0, 4096))).image.readdir('/')).toEqual([
      'inner.orb',
    ]);
    await expect(recover(noise(1, 9000))).rejects.toMatchObject({ code: 'EFORMAT' });
  });
});

import { describe, expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { walk } from '../fs/walk.ts';
import { file, tarOf } from '../tar/test-support/tars.ts';
import { tcowFormat } from './format.ts';
import { openTcow } from './index.ts';
import { bytesOf, deviceOf, fixture, imageOf, sha256, textsOf } from './test-support/images.ts';

const open = (device) => openTcow(device, { name: 'a.tcow', readOnly: true });
const unionOf = async (...layers: any[][]) => textsOf(await open(imageOf(layers.map(tarOf))));
const marker = (name: string) => file(name, '');

function expectSample(image, name: string) {
  const describe = ({ path, stat }) =>
    stat.type === 'symlink'
      ? { link: image.readlink(path) }
      : { size: stat.size, sha256: sha256(image.readFile(path)) };
  const entries = [...walk(image)].filter(({ stat }) => stat.type !== 'directory');
  expect(
    Object.fromEntries(entries.map((entry) => [entry.path.slice(1), describe(entry)])),
  ).toEqual(JSON.parse(fixture(`${name}.tcow.expected.json`).toString()).entries);
}

async function recover(device) {
  const target = new MemoryDevice();
  const report = await tcowFormat.recover(device, target, { name: 'a.tcow' });
  const image = await open(target);
  expect((await image.verify()).problems).toEqual([]);
  return { image, messages: report.problems.map(({ message }) => message).join('\n') };
}

describe('samples', () => {
  test.each(['empty', 'reference-history', 'reference-compacted', 'standard-tar-layers'])(
    '%s',
    async (name) => {
      const device = deviceOf(fixture(`${name}.tcow`));
      const image = await openTcow(device);
      expectSample(image, name);
      expect((await image.verify()).ok).toBe(true);
      image.flush();
      expect(bytesOf(device).equals(fixture(`${name}.tcow`))).toBe(true);
      expectSample((await recover(deviceOf(bytesOf(device).subarray(0, -1)))).image, name);
    },
  );

  test('a flipped byte is found, and only its layer is left behind', async () => {
    const device = deviceOf(fixture('flipped-byte.tcow'));
    const image = await open(device);
    const { ok, problems } = await image.verify();
    expect([ok, problems.length]).toEqual([false, 1]);
    expect(problems[0]?.message).toMatch(/^a.tcow, byte \d+: layer \d+ does not match its SHA-256/);
    expect((await recover(device)).image.info().layers).toHaveLength(
      image.info().layers.length - 1,
    );
  });

  test('compaction does not give damage a new digest', async () => {
    const device = deviceOf(fixture('flipped-byte.tcow'));
    const image = await openTcow(device);
    await expect(image.compact()).rejects.toMatchObject({ code: 'ECORRUPT' });
    await expect(image.compactInto(new MemoryDevice())).rejects.toThrow(/layer \d+ does not match/);
    expect(bytesOf(device).equals(fixture('flipped-byte.tcow'))).toBe(true);
  });

  test('a file cut during an append gives up its whole layers', async () => {
    const device = deviceOf(fixture('no-trailer.tcow'));
    await expect(open(device)).rejects.toThrow(/no trailer.*offshoot recover/);
    expect((await tcowFormat.verify(device, {})).ok).toBe(false);
    const { image, messages } = await recover(device);
    expectSample(image, 'no-trailer');
    expect(messages).toMatch(/cut short/);
  });
});

describe('the union', () => {
  const base = [file('d/old', 'old'), file('d/sub/deep', 'deep'), file('top', 'top')];

  test('a whiteout hides a whole directory, and a later layer does not bring it back', async () => {
    expect(await unionOf(base, [marker('.wh.d')], [file('d/new', 'new')])).toEqual({
      '/d': 'directory',
      '/d/new': 'new',
      '/top': 'top',
    });
  });

  test.each(['d/.wh..wh..opq', '.wh.d'])(
    '%s hides lower layers alone, wherever it stands',
    async (name) => {
      const wanted = {
        '/d': 'directory',
        '/d/sub': 'directory',
        '/d/sub/new': 'new',
        '/top': 'top',
      };
      expect(await unionOf(base, [file('d/sub/new', 'new'), marker(name)])).toEqual(wanted);
      expect(await unionOf(base, [marker(name), file('d/sub/new', 'new')])).toEqual(wanted);
    },
  );

  test('a whiteout wins over a file of its own layer, as the specification has it', async () => {
    expect(await unionOf([marker('.wh.a'), file('a', 'a')])).toEqual({});
  });

  test('a directory that no layer lists goes with its last file', async () => {
    expect(await unionOf(base, [marker('d/.wh.old'), marker('d/sub/.wh.deep')])).toEqual({
      '/top': 'top',
    });
  });

  test('a file and a directory replace each other', async () => {
    expect(await unionOf(base, [file('d', 'file'), file('top/in', 'in')])).toEqual({
      '/d': 'file',
      '/top': 'directory',
      '/top/in': 'in',
    });
  });

  test('a hard link keeps its content when the other name is replaced', async () => {
    const link = { name: 'b', type: 'hardlink', linkName: './a' };
    expect(await unionOf([file('a', 'one')], [link], [file('a', 'two')])).toEqual({
      '/a': 'two',
      '/b': 'one',
    });
  });
});

describe('bad input', () => {
  const good = () => bytesOf(imageOf([tarOf([file('a', 'a')])]));
  const changed = (change: (bytes: Buffer) => unknown) => {
    const bytes = good();
    change(bytes);
    return deviceOf(bytes);
  };
  const withLayer = (fields) =>
    imageOf([tarOf([]), tarOf([])], (trailer) => void Object.assign(trailer.layers[1], fields));
  const hugeTrailer = () => {
    const bytes = Buffer.alloc(65 * 2 ** 20);
    good().copy(bytes, 0, 0, 16);
    bytes.writeUInt32LE(16, bytes.length - 16);
    bytes.writeUInt32LE(bytes.length - 32, bytes.length - 8);
    bytes.write('W0CT', bytes.length - 4);
    return new MemoryDevice(bytes);
  };

  test.each<[string, () => MemoryDevice, string, RegExp]>([
    ['an empty file', () => new MemoryDevice(), 'EFORMAT', /empty/],
    ['a wrong magic number', () => changed((bytes) => bytes.write('X')), 'EFORMAT', /magic/],
    ['a cut header', () => deviceOf(good().subarray(0, 9)), 'EFORMAT', /truncated/],
    ['a newer header', () => deviceOf(fixture('future-version.tcow')), 'EVERSION', /version 2/],
    [
      'a newer trailer',
      () => imageOf([], (trailer) => ({ ...trailer, version: 7 })),
      'EVERSION',
      /version 7/,
    ],
    [
      'a trailer past the end',
      () => changed((bytes) => bytes.writeUInt32LE(9999, bytes.length - 8)),
      'EFORMAT',
      /past the end/,
    ],
    [
      'a trailer at 2^64',
      () => changed((bytes) => bytes.fill(0xff, bytes.length - 16, bytes.length - 8)),
      'EFORMAT',
      /past the end/,
    ],
    ['a trailer over the limit', hugeTrailer, 'ELIMIT', /64 MiB/],
    ['a trailer that is no map', () => imageOf([], () => [1]), 'EFORMAT', /not a CBOR map/],
    ['a layer past the end', () => withLayer({ size: 2 ** 40 }), 'EFORMAT', /layer 1.*runs past/],
    ['a negative offset', () => withLayer({ offset: -1 }), 'EFORMAT', /layer 1 has no valid/],
    ['layers that overlap', () => withLayer({ offset: 528 }), 'EFORMAT', /overlaps/],
  ])('%s is named', async (_, make, code, cause) => {
    await expect(open(make())).rejects.toMatchObject({
      code,
      message: expect.stringMatching(cause),
    });
  });

  test('a bad entry does not hide the good ones, and recovery leaves it behind', async () => {
    const tar = Buffer.from(
      tarOf([
        file('broken', 'x'),
        file('../outside', 'x'),
        { name: 'lost', type: 'hardlink', linkName: 'nothing' },
        marker('.wh...'),
        file('/good', 'good'),
      ]),
    );
    tar[1] = 0x58;
    const device = imageOf([tar, tarOf([file('later', 'later')])]);
    const image = await open(device);
    const wanted = { '/good': 'good', '/later': 'later' };
    expect(textsOf(image)).toEqual(wanted);
    expect(image.info().problems.map(({ offset }) => offset)).toEqual([16, 1040, 2064, 2576]);
    expect((await image.verify()).ok).toBe(false);
    expect(textsOf((await recover(device)).image)).toEqual(wanted);
    expect(textsOf((await recover(deviceOf(bytesOf(device).subarray(0, -20)))).image)).toEqual(
      wanted,
    );
  });

  test('a cut at any block gives up exactly the layers before it', async () => {
    const inner = tarOf([file('inner', 'a tar inside a file')]);
    const tars = [
      tarOf([file('a', Buffer.alloc(3000))]),
      tarOf([file('b', inner), file('c', 'c')]),
    ];
    const bytes = bytesOf(imageOf(tars));
    const ends = [16 + tars[0]!.length, 16 + tars[0]!.length + tars[1]!.length];
    for (let size = 16; size < bytes.length; size += 256) {
      const { image } = await recover(deviceOf(bytes.subarray(0, size)));
      expect(image.readdir('/')).toEqual(
        size < ends[0]! ? [] : size < ends[1]! ? ['a'] : ['a', 'b', 'c'],
      );
    }
  });

  test('no changed byte ends in anything but a clear error', async () => {
    const bytes = good();
    for (let at = 0; at < bytes.length; at += at > 200 && at < 2000 ? 97 : 1) {
      const device = changed((copy) => copy.writeUInt8(copy[at]! ^ (1 << (at % 8)), at));
      const code = await open(device).then(
        (image) => image.info().format,
        (error) => error.code,
      );
      expect(['tcow', 'EFORMAT', 'EVERSION']).toContain(code);
    }
  });
});

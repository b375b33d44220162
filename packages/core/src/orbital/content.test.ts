import { describe, expect, test } from 'vitest';
import { equalBytes } from '../base/bytes.ts';
import { finish } from '../base/steps.ts';
import { SeededRandom } from '../testing/seeded-random.ts';
import { bytesOf, codeOf, flipped, newImage, noise, openCopy } from './test-support/images.ts';

const pattern = (length: number) => Uint8Array.from({ length }, (_, at) => at % 251);

// Every vector is from b3sum 1.2.0. A script put the trees' bytes together as the specification says.
describe('the specified hashes', () => {
  test.each([
    [0, 'af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262'],
    [1, '2d3adedff11b61f14c886e35afa036736dcd87a74d27b5c1510225d0f592e213'],
    [4096, '015094013f57a5277b59d8475c0501042c0b642e531b0a1c8f58d2163229e969'],
    [4097, '9b4052b38f1c5fc8b1f9ff7ac7b27cd242487b3d890d15c96a1c25b8aa0fb995'],
    [262144, 'd57dc906e20d3fd326ffaa85535500486f46a0979f5a323f028dcabfd381fd4a'],
    [262145, '531c319935cf78f34869faebd865e5748266b1799039103bfb851a680d9ed30c'],
  ])('a file of %i bytes', async (length, hash) => {
    const { image } = await newImage();
    image.writeFile('/file', pattern(length));
    expect(image.contentHash('/file')).toBe(hash);
  });

  test('a tree, whatever its metadata and its devices', async () => {
    const { image, device } = await newImage();
    image.writeFile('/hello.txt', 'Hello, world!\n');
    image.writeFile('/😀', 'smile');
    image.writeFile('/Ａ', 'wide');
    image.symlink('sub/bíg', '/link');
    image.mkdir('/sub/hollow', { recursive: true });
    image.writeFile('/sub/big', pattern(1_000_000));
    image.writeFile('/sub/empty', '');
    for (let at = 0; at < 200; at++) image.writeFile(`/many/f${at}`, `${at}`, { recursive: true });
    const wanted = [
      'f5a7462c182a1f8507f137066cefe0d5733d3926221839d220f5cad1292004a6',
      'ad67de7cc6804567a577d675ebdc4457d97d7da83ce9cc0e42ee57bb7630b8ed',
      '5bbba602a500092a29868b00552da543dd2c28253f3f49f300cc05fef1878975',
    ];
    const hashes = (files) => ['/sub', '/many', '/'].map((path) => files.contentHash(path));
    expect(hashes(image)).toEqual(wanted);
    const root = image.seal();
    image.chmod('/hello.txt', 0o600);
    image.setAttribute('/sub', 'note', 'x');
    image.mknod('/pipe', { type: 'fifo' });
    expect(image.seal()).not.toBe(root);
    expect(hashes((await openCopy(device)).image)).toEqual(wanted);
  });
});

test('edits at the edges of blocks and lists give the content and address of a whole write', async () => {
  const { image } = await newImage();
  const random = new SeededRandom(1);
  const edge = () =>
    Math.max(0, random.pick([0, 4096, 8192, 262_144, 524_288]) + random.pick([-1, 0, 1, 700]));
  let model = new Uint8Array(0);
  const resize = (size: number) => {
    const next = new Uint8Array(size);
    next.set(model.subarray(0, size));
    model = next;
  };
  image.writeFile('/edited', model);
  for (let step = 0; step < 120; step++) {
    const at = edge();
    if (random.oneIn(3)) {
      resize(at);
      image.truncate('/edited', at);
    } else {
      const bytes = random.bytes(random.pick([1, 4095, 4096, 4097, 80_000]));
      resize(Math.max(model.length, at + bytes.length));
      model.set(bytes, at);
      image.write('/edited', bytes, at);
    }
    image.writeFile('/whole', model);
    expect(image.stat('/edited').hash).toBe(image.stat('/whole').hash);
    const [from, part] = [edge(), new Uint8Array(edge())];
    const count = image.read('/edited', part, from);
    expect(equalBytes(part.subarray(0, count), model.subarray(from, from + part.length))).toBe(
      true,
    );
  }
});

test('equal content is stored once, small files share blocks, and an edit stores one block', async () => {
  const { image, device } = await newImage();
  const growth = (work: () => void) => -device.size + (work(), device.size);
  const large = noise(1, 2_000_000);
  image.writeFile('/a', large);
  expect(growth(() => image.writeFile('/b', large))).toBeLessThan(32_000);
  const { objects } = image.info();
  expect(device.during(() => image.write('/a', noise(2, 10), 1_000_000)).readBytes).toBeLessThan(
    10_000,
  );
  expect(image.info().objects - objects).toBe(3);
  const writeSmall = () => {
    for (let at = 0; at < 500; at++) image.writeFile(`/${at}`, `file ${at}`);
  };
  expect(growth(() => image.batch(writeSmall))).toBeLessThan(500 * 400);
});

test('a sparse terabyte takes a few blocks, and reads, verifies and compacts', async () => {
  const { image, device } = await newImage();
  image.writeFile('/sparse', 'start');
  image.write('/sparse', Uint8Array.of(7), 2 ** 40);
  const end = new Uint8Array(5).fill(9);
  expect(image.read('/sparse', end, 2 ** 40 - 2)).toBe(3);
  expect([...end]).toEqual([0, 0, 7, 9, 9]);
  expect(codeOf(() => image.readFile('/sparse'))).toBe('EFBIG');
  expect(image.locate('/sparse').length).toBeLessThan(5);
  await image.compact();
  expect(await image.verify()).toEqual({ ok: true, problems: [] });
  expect(device.size).toBeLessThan(100_000);
  image.truncate('/sparse', 6);
  expect(image.readFile('/sparse', 'utf8')).toBe('start\0');
});

test('a large file reads back in the batch that writes it', async () => {
  const { image } = await newImage();
  const large = noise(1, 900_000);
  image.batch(() => {
    image.writeFile('/a', large);
    expect(equalBytes(image.readFile('/a'), large)).toBe(true);
  });
});

test('a file that holds a block list is not taken for the file with that list', async () => {
  const { image } = await newImage();
  const large = noise(1, 8192);
  image.writeFile('/large', large);
  image.writeFile('/first', large.subarray(0, 4096));
  image.writeFile('/second', large.subarray(4096));
  image.writeFile(
    '/list',
    Buffer.from(image.contentHash('/first') + image.contentHash('/second'), 'hex'),
  );
  expect(image.stat('/list').hash).not.toBe(image.stat('/large').hash);
  expect(image.stat('/list').hash!.slice(2)).toBe(image.stat('/large').hash!.slice(2));
});

test('content written in steps is unseen until the end, and survives a collection meanwhile', async () => {
  const { image, device } = await newImage();
  const large = noise(1, 1_200_000);
  const source = {
    size: large.length,
    read: (into, at) => (into.set(large.subarray(at, at + into.length)), into.length),
  };
  const steps = image.writeInSteps!('/large', source);
  while (!steps.next().done) {
    expect(image.exists('/large')).toBe(false);
    finish(image.compactInSteps());
  }
  expect(equalBytes((await openCopy(device)).image.readFile('/large'), large)).toBe(true);
});

test('damaged content fails with its offset, and writing the same content again mends it', async () => {
  const { image, device } = await newImage();
  const large = noise(1, 200_000);
  image.writeFile('/a', large);
  const at = image.locate('/a')[0]!.offset + 3 * 4096;
  image.close();
  const { image: damaged } = await openCopy(flipped(bytesOf(device), at + 5), { name: 'x.orb' });
  expect(() => damaged.readFile('/a')).toThrow(`x.orb, byte ${at}: the object`);
  expect(codeOf(() => damaged.read('/a', new Uint8Array(1), 3 * 4096))).toBe('ECORRUPT');
  expect(damaged.read('/a', new Uint8Array(4096), 0)).toBe(4096);
  damaged.writeFile('/b', large);
  expect(await damaged.verify()).toEqual({ ok: true, problems: [] });
});

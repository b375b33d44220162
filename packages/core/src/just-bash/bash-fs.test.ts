import { Bash, InMemoryFs } from 'just-bash';
import { describe, expect, test } from 'vitest';
import { MemoryDevice } from '../device/memory-device.ts';
import { toFiles } from '../fs/local-files.ts';
import { MemoryFileSystem } from '../fs/memory-file-system.ts';
import { tarFormat } from '../fs/tar-image.ts';
import { toBashFs } from './index.ts';

const SCRIPTS = [
  'echo "héllo 世界 😀" > é.txt; cat é.txt | tr a-z A-Z | tee copy >> é.txt; cat é.txt; wc -c < copy; ls',
  'echo "ñ 世" > a; sed -i s/世/界/ a; grep -c 界 a; awk "{print \\$2}" a; x=$(cat a); echo "${#x}"; sort a | md5sum',
  'mkdir -p a/b/c; touch a/b/{x,y}.md a/z; find . -name "*.md" | sort; echo a/*/*.md; ls a/*; ls -R a; grep -rL q a',
  'mkdir d; echo 1 > d/f; cp -r d e; mv e/f e/g; cp d/f e; mv e d; find d | sort; rmdir d; rm d; rm -r d; ls',
  'mkdir d; rmdir d; rmdir d; cat d; cd d; rm -f d; echo $?',
  'echo 1 > f; ln -s f l; ln f h; cat l h; readlink l; [ -L l ] && echo link; rm f; [ -e l ] || echo dangling',
  'printf "#!/bin/bash\\necho ran $1" > s.sh; ./s.sh; chmod +x s.sh; ./s.sh; stat -c %a s.sh',
  'ls missing 2>/dev/null; echo x > /dev/null; echo e > /dev/stderr; diff <(echo a) <(echo b); which ls; /bin/echo hi',
  'mkdir s; echo é > s/f; tar czf t.tgz s; rm -r s; tar xzf t.tgz; cat s/f; gzip s/f; zcat s/f.gz',
  'echo \'{"é":[1,2]}\' > j; jq -c . j; cat <<EOF > h\nü\nEOF\nsource <(echo echo ok); touch -d 2020-01-02 h; find . -newer h -type f',
];

describe.each([
  ['a FileSystem', () => new MemoryFileSystem()],
  ['Files', () => toFiles(new MemoryFileSystem())],
])("on %s, the shell answers as on just-bash's own files", (_, create) => {
  test.each(SCRIPTS)('%s', async (script) => {
    const run = async (fs) => {
      const { stdout, stderr, exitCode } = await new Bash({ fs, cwd: '/' }).exec(
        `mkdir /w; cd /w; ${script}`,
      );
      return { stdout, stderr, exitCode };
    };
    const expected = await run(new InMemoryFs());
    expect(expected.stdout).not.toBe('');
    expect(await run(toBashFs(create()))).toEqual(expected);
  });
});

test('every byte, and text of any script, is stored exactly through files and pipes', async () => {
  const files = new MemoryFileSystem();
  const bytes = Uint8Array.from({ length: 70_000 }, (_, at) => 255 - (at % 256));
  files.writeFile('/in', bytes);
  const { stderr } = await new Bash({ fs: toBashFs(files), cwd: '/' }).exec(
    'cat in > a; cat in | cat | tee b > c; base64 in | base64 -d > d; gzip -c in | gunzip > e; cat < in >> f; cp in g; echo "é世😀" | cat > text',
  );
  expect(stderr).toBe('');
  for (const name of 'abcdefg') expect(Buffer.compare(files.readFile(name), bytes), name).toBe(0);
  expect(files.readFile('/text', 'utf8')).toBe('é世😀\n');
});

test("the shell's own system adds nothing to the files, and hides none of them", async () => {
  const files = new MemoryFileSystem();
  const bash = new Bash({ fs: toBashFs(files) });
  const quiet = await bash.exec(
    'ls; ls /; echo x > /dev/null; cat /dev/null <(echo a); pwd; cd /tmp',
  );
  expect([quiet.stdout, quiet.stderr, files.readdir('/')]).toEqual(['a\n/home/user\n', '', []]);
  const { stdout } = await bash.exec(
    'touch f; cd /; mkdir app dev; mv app bin; echo 1 > dev/notes; mkdir -p usr/bin; ls /',
  );
  expect(stdout).toBe('bin\ndev\nhome\nusr\n');
  expect([files.readdir('/bin'), files.readdir('/dev'), files.readdir('/home/user')]).toEqual([
    [],
    ['notes'],
    ['f'],
  ]);
});

test('/tmp is stored once it is used', async () => {
  const files = new MemoryFileSystem();
  const bash = new Bash({ fs: toBashFs(files), cwd: '/' });
  const { stdout } = await bash.exec(
    'f=$(mktemp); echo t > $f; d=$(mktemp -d); mv $f $d/x; cat $d/*',
  );
  expect([stdout, files.list('/tmp').map(({ mode }) => mode)]).toEqual(['t\n', [0o700]]);
});

test('read-only files can be read, and a write says why it fails', async () => {
  const [files, device] = [new MemoryFileSystem(), new MemoryDevice()];
  files.writeFile('/a', 'text');
  await tarFormat.build(device, files, {});
  const bash = new Bash({ fs: toBashFs(await tarFormat.open(device, {})), cwd: '/' });
  expect(await bash.exec('cat a 2>/dev/null; rm a')).toMatchObject({
    stdout: 'text',
    stderr: expect.stringContaining('read-only'),
    exitCode: 1,
  });
});

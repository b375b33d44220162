import * as fs from 'node:fs';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { POSIX_CAPABILITIES } from '@offshoot/core/fs/capabilities.ts';
import { nameFromBytes, nameToBytes } from '@offshoot/core/fs/path.ts';
import { toFileStat } from '../folder-file-system-stat.ts';

const CODES = { ERR_FS_EISDIR: 'EISDIR', ERR_INVALID_ARG_VALUE: 'EINVAL' };

/** The contract with each call passed straight to `node:fs`, so that the kernel makes the rules. */
export function bareNodeFs(folder: string): any {
  const root = fs.realpathSync(folder);
  const at = (path) => Buffer.from(nameToBytes(`${root}/${path}`));
  const inside = (real) => real && (real.slice(root.length).replace(/^\/+/, '/') || '/');
  const statOf = (stats) => toFileStat(stats, Number(stats.ino));
  const opened = (path, flags, work) => {
    const descriptor = fs.openSync(at(path), flags);
    try {
      return work(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  };
  const unsupported = () => {
    throw new OffshootError('ENOTSUP', 'Not here.');
  };
  const isRoot = process.getuid?.() === 0;
  const calls = {
    stat: (path) => statOf(fs.statSync(at(path), { bigint: true })),
    lstat: (path) => statOf(fs.lstatSync(at(path), { bigint: true })),
    exists(path) {
      try {
        return Boolean(fs.lstatSync(at(path)));
      } catch {
        return false;
      }
    },
    readdir: (path) => fs.readdirSync(at(path), 'buffer').sort(Buffer.compare).map(nameFromBytes),
    list: (path) =>
      calls.readdir(path).map((name) => ({ name, ...calls.lstat(`${path}/${name}`) })),
    readlink: (path) => fs.readlinkSync(at(path)),
    realpath: (path) => inside(fs.realpathSync.native(at(path))),
    readFile: (path, encoding) => fs.readFileSync(at(path), encoding),
    read: (path, into, from) =>
      opened(path, 'r', (fd) => fs.readSync(fd, into, 0, into.length, from)),
    writeFile(path, content, { exclusive, recursive, mode }: any = {}) {
      if (recursive) calls.mkdir(path.replace(/[^/]*$/, ''), { recursive });
      const bytes = content.read ? new Uint8Array(content.size) : content;
      content.read?.(bytes, 0);
      fs.writeFileSync(at(path), bytes, { flag: exclusive ? 'wx' : 'w', mode });
    },
    appendFile: (path, content) => fs.appendFileSync(at(path), content),
    write: (path, bytes, from) =>
      opened(path, 'r+', (fd) => fs.writeSync(fd, bytes, 0, bytes.length, from)),
    truncate: (path, size) => fs.truncateSync(at(path), size),
    mkdir: (path, options) => inside(fs.mkdirSync(at(path), options)),
    rmdir: (path) => fs.rmdirSync(at(path)),
    unlink: (path) => fs.unlinkSync(at(path)),
    rm: (path, options) => fs.rmSync(at(path), options),
    rename: (from, to) => fs.renameSync(at(from), at(to)),
    symlink: (target, path) => fs.symlinkSync(target, at(path)),
    link: (existing, path) => fs.linkSync(at(existing), at(path)),
    mknod: unsupported,
    chmod: (path, mode) => fs.chmodSync(at(path), mode),
    chown: isRoot ? (path, uid, gid) => fs.chownSync(at(path), uid, gid) : unsupported,
    utimes: (path, atime, mtime) => fs.utimesSync(at(path), atime, mtime),
    setMetadata: (path, { mtimeMs }) => fs.lutimesSync(at(path), 0, mtimeMs / 1000),
    batch: (work) => work(),
  };
  const translated = Object.entries<any>(calls).map(([name, call]) => [
    name,
    (...args) => {
      try {
        return call(...args);
      } catch (error: any) {
        throw new OffshootError(CODES[error.code] ?? error.code, error.message);
      }
    },
  ]);
  const capabilities = { ...POSIX_CAPABILITIES, specialFiles: false, owners: isRoot };
  return { ...Object.fromEntries(translated), capabilities, readOnly: false };
}

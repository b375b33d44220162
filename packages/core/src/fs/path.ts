import { invalid } from '../base/arguments.ts';
import { concatBytes, toUtf8 } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { MAX_PATH_BYTES } from '../base/limits.ts';
import { tryUtf8 } from '../base/try-utf8.ts';

/** A byte that is not UTF-8 is held as the lone surrogate this far above it. */
const ESCAPE_BASE = 0xdc00;
const ESCAPE = /([\udc80-\udcff])/u;
const OTHER_LONE_SURROGATE = /[\ud800-\udc7f\udd00-\udfff]/u;
const PLAIN_PATH = /^(?:\/(?!\.\.?(?:\/|$))[^/]+)+$/;

/** Reads a name or a path so that `nameToBytes` gives the same bytes back, UTF-8 or not. */
export function nameFromBytes(bytes: Uint8Array): string {
  const whole = tryUtf8(bytes);
  if (whole !== undefined) return whole;
  let name = '';
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at] as number;
    const length = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const character = tryUtf8(bytes.subarray(at, at + length));
    name += character ?? String.fromCharCode(ESCAPE_BASE + lead);
    at += character === undefined ? 1 : length;
  }
  return name;
}

export function nameToBytes(name: string): Uint8Array {
  if (name.isWellFormed()) return toUtf8(name);
  const encode = (part: string, index: number): Uint8Array =>
    index % 2 === 0 ? toUtf8(part) : Uint8Array.of(part.charCodeAt(0) - ESCAPE_BASE);
  return concatBytes(name.split(ESCAPE).map(encode));
}

/** Orders names by their bytes. */
export function compareNames(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  let at = 0;
  while (at < shared && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  if (at === shared) return a.length - b.length;
  const [unitA, unitB] = [a.charCodeAt(at), b.charCodeAt(at)];
  // Below the surrogates, UTF-16 and UTF-8 sort alike.
  if (unitA < 0xd800 && unitB < 0xd800) return unitA - unitB;
  const [bytesA, bytesB] = [nameToBytes(a), nameToBytes(b)];
  const differing = bytesA.findIndex((byte, index) => byte !== bytesB[index]);
  if (differing < 0) return bytesA.length - bytesB.length;
  return (bytesA[differing] as number) - (bytesB[differing] ?? -1);
}

export function isTooLong(path: string): boolean {
  // No UTF-16 unit takes more than three bytes.
  if (path.length * 3 <= MAX_PATH_BYTES) return false;
  return path.length > MAX_PATH_BYTES || nameToBytes(path).length > MAX_PATH_BYTES;
}

/** Checks a path or a symlink's target, and spells bytes that are UTF-8 after all as text. */
export function checkPath(path: unknown): string {
  if (typeof path !== 'string') throw invalid('A path', 'a string', path);
  if (isTooLong(path)) {
    throw new OffshootError('ENAMETOOLONG', `A path may have ${MAX_PATH_BYTES} bytes at most.`);
  }
  if (path.includes('\0')) throw invalid('A path', 'free of NUL characters', path);
  if (path.isWellFormed()) return path;
  if (OTHER_LONE_SURROGATE.test(path)) throw invalid('A path', 'valid Unicode', path);
  return nameFromBytes(nameToBytes(path));
}

/** Whether a path is like `/a/b`: absolute, with no empty part, `.` or `..`. */
export function isPlainPath(path: string): boolean {
  return path === '/' || PLAIN_PATH.test(path);
}

/** Makes a path plain by its text alone, so `..` undoes a symlink's name and not its target. */
export function normalizePath(path: string): string {
  if (isPlainPath(path)) return path;
  const names: string[] = [];
  for (const name of namesOf(path)) {
    if (name === '..') names.pop();
    else if (name !== '.') names.push(name);
  }
  return `/${names.join('/')}`;
}

export function namesOf(path: string): string[] {
  return path.split('/').filter((name) => name !== '');
}

// The rest take plain paths.

export function joinPath(directory: string, name: string): string {
  return directory === '/' ? `/${name}` : `${directory}/${name}`;
}

/** The root is its own parent. */
export function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/')) || '/';
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Whether `path` is `directory` or below it. `/ab` is not within `/a`. */
export function isWithin(path: string, directory: string): boolean {
  if (directory === '/' || path === directory) return true;
  return path[directory.length] === '/' && path.startsWith(directory);
}

/** The directories above a path, outermost first and without the root. */
export function parentsOf(path: string): string[] {
  const parents: string[] = [];
  for (let at = path.indexOf('/', 1); at > 0; at = path.indexOf('/', at + 1))
    parents.push(path.slice(0, at));
  return parents;
}

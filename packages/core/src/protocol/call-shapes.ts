// Engines check each id, name and number that they use. They take it on trust that arguments have
// the shape that their types give them, which those from a socket or from JavaScript need not have.
import { invalid } from '../base/arguments.ts';
import { isBytes } from '../base/plain-value.ts';

type Shape = [expected: string, holds: (value: unknown) => boolean];
type Calls = Record<string, Shape[]>;

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** With a `toString` of its own, an object could not even be named in an error. */
function isNameable(value: unknown): boolean {
  if (!isObject(value) || ArrayBuffer.isView(value)) return true;
  if (Object.hasOwn(value, 'toString')) return false;
  const fields = value as Record<string, unknown>;
  return Object.keys(value).every((key) => key === 'metadata' || isNameable(fields[key]));
}

const any: Shape = ['plain data', isNameable];
const stored: Shape = ['a value', () => true];
const object: Shape = ['an object', (value) => isObject(value) && isNameable(value)];
const options: Shape = ['an object', (value) => value === undefined || object[1](value)];
const files: Shape = ['a turn id or a context', (value) => value != null && isNameable(value)];
const list: Shape = ['an array', Array.isArray];
const keys: Shape = ['an array', (value) => value === undefined || Array.isArray(value)];
const pieces: Shape = [
  'an array of strings and bytes',
  (value) =>
    Array.isArray(value) && value.every((piece) => typeof piece === 'string' || isBytes(piece)),
];

/** What is not listed is `any`. */
const OPERATIONS: Calls = {
  createContext: [options],
  fork: [any, options],
  edit: [any, stored, options],
  append: [any, stored, options],
  patch: [any, stored, options],
  createDraft: [any, options],
  sealDraft: [any, stored, options],
  head: [any, options],
  turn: [any, options],
  last: [any, any, options, keys],
  before: [any, any, any, options],
  range: [any, any, any, options],
  replay: [any, options],
  search: [any, object],
  compact: [object],
  readFiles: [files, any, list],
  writeFiles: [files, any, list],
  diff: [files, files],
  applyFiles: [any, files, options],
  planApply: [any, files, options],
  importFiles: [any, any, object],
  exportFiles: [files, object],
  readState: [any, any, list],
  writeState: [any, any, list],
};

const FILE_CALLS: Calls = {
  writeFile: [any, pieces, object],
  open: [any, object],
  readOpen: [object],
  writeOpen: [object, pieces],
  truncateOpen: [object],
  cp: [any, any, object],
};

const STATE_CALLS: Calls = {
  'kv.set': [any, stored],
  'kv.entries': [options],
  'tools.start': [any, stored, options],
  'tools.success': [any, stored],
  'tools.record': [any, any, any, stored, stored, any, options],
  'tools.list': [options],
};

function check(calls: Calls, name: string, args: unknown[]): void {
  const shapes = (Object.hasOwn(calls, name) && calls[name]) || [];
  for (let at = 0; at < Math.max(args.length, shapes.length); at++) {
    const [expected, holds] = shapes[at] ?? any;
    if (!holds(args[at]))
      throw invalid(
        `${shapes[at] === options ? 'The options' : 'An argument'} of ${JSON.stringify(name.slice(0, 80))}`,
        expected,
        args[at],
      );
  }
}

export function checkWorkspaceCall(name: string, args: unknown[]): void {
  check(OPERATIONS, name, args);
  checkNamedCall(name, args);
}

/** Checks a call of `files`, `kv` or `tools`, which workspaces and images have alike. */
export function checkNamedCall(name: string, args: unknown[]): void {
  const [part, method, inner] = args as [unknown, unknown, unknown[]];
  if (name === 'readFiles' || name === 'writeFiles') check(FILE_CALLS, String(method), inner);
  if (name === 'readState' || name === 'writeState')
    check(STATE_CALLS, `${String(part)}.${String(method)}`, inner);
}

import { OffshootError } from './errors.ts';
import { MAX_NAME_LENGTH } from './limits.ts';

export const MAX_U32 = 0xffff_ffff;

export function invalid(what: string, expected: string, value: unknown): OffshootError {
  const shown =
    typeof value === 'string'
      ? JSON.stringify(value.slice(0, 80))
      : typeof value === 'object' && value !== null
        ? 'an object'
        : String(value);
  return new OffshootError('EINVAL', `${what} must be ${expected}, not ${shown}.`);
}

export function checkOptions(options: unknown): void {
  if (typeof options !== 'object' || !options) throw invalid('The options', 'an object', options);
}

export function checkFunction(what: string, value: unknown): void {
  if (typeof value !== 'function') throw invalid(what, 'a function', value);
}

export function checkDurability(value: unknown): void {
  if (value !== 'strict' && value !== 'relaxed')
    throw invalid('`durability`', '"strict" or "relaxed"', value);
}

export function wholeNumber(what: string, value: unknown, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= most) {
    return value;
  }
  throw invalid(what, `a whole number from 0 to ${most}`, value);
}

/** A count, where `Infinity` asks for everything. */
export function countOrAll(what: string, value: unknown): number {
  return value === Infinity ? value : wholeNumber(what, value);
}

export function anyText(what: string, value: unknown): string {
  if (typeof value !== 'string') throw invalid(what, 'a string', value);
  return value;
}

export function shortText(what: string, value: unknown): string {
  const text = anyText(what, value);
  if (text.length <= MAX_NAME_LENGTH) return text;
  throw new OffshootError('ELIMIT', `${what} may be ${MAX_NAME_LENGTH} characters at most.`);
}

export function hexHash(what: string, value: unknown): string {
  if (typeof value === 'string' && /^[0-9a-f]{64}$/i.test(value)) return value.toLowerCase();
  throw invalid(what, '64 hexadecimal digits', value);
}

/** For the work of a batch, which would be committed before its first `await` returned. */
export function runSynchronously<T>(work: () => T): T {
  const result = work();
  if (!(result instanceof Promise)) return result;
  throw new OffshootError('EINVAL', 'A batch must be synchronous.');
}

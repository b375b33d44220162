import {
  checkDurability,
  checkOptions,
  invalid,
  wholeNumber,
} from '@offshoot/core/base/arguments.ts';

type OptionName = 'fallback' | 'durability' | 'cacheBytes' | 'lockTimeoutMs' | 'timeoutMs';

/** Checked on the page, since a tab that joins another's worker hands its options to nobody. */
export function checkOpenOptions(options: Partial<Record<OptionName, unknown>>): void {
  checkOptions(options);
  const { fallback = 'memory', durability = 'strict', cacheBytes = 0 } = options;
  const { lockTimeoutMs = 0, timeoutMs = 1 } = options;
  if (fallback !== 'memory') throw invalid('`fallback`', '"memory" or absent', fallback);
  checkDurability(durability);
  wholeNumber('`cacheBytes`', cacheBytes);
  checkDuration('`lockTimeoutMs`', lockTimeoutMs, 0);
  checkDuration('`timeoutMs`', timeoutMs, 1);
}

export function checkDuration(what: string, value: unknown, least: number): void {
  if (typeof value === 'number' && value >= least) return;
  throw invalid(what, `a number from ${least} up`, value);
}

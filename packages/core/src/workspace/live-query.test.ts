import { expect, test, vi } from 'vitest';
import { liveQuery } from './live-query.ts';

/** A query whose commits and reads the test settles one by one. */
function setUp() {
  const subscribers = new Set<() => void>();
  const reads: { resolve(value: string): void; reject(error: unknown): void }[] = [];
  const source = {
    subscribe: (listener) => (subscribers.add(listener), () => subscribers.delete(listener)),
  };
  const query = liveQuery(
    source,
    () => new Promise<string>((resolve, reject) => reads.push({ resolve, reject })),
  );
  return { query, reads, subscribers, commit: () => subscribers.forEach((call) => call()) };
}
const settled = () => new Promise((resolve) => setTimeout(resolve));

test('commits during a read cause one more, and a snapshot stays the same between reads', async () => {
  const { query, reads, commit } = setUp();
  const listener = vi.fn();
  query.subscribe(listener);
  expect(query.getSnapshot()).toEqual({ value: undefined });
  for (let count = 0; count < 5; count++) commit();
  expect(reads).toHaveLength(1);
  reads[0].resolve('old');
  await settled();
  reads[1].resolve('new');
  await settled();
  expect(reads).toHaveLength(2);
  expect(listener).toHaveBeenCalledTimes(2);
  expect(query.getSnapshot()).toEqual({ value: 'new' });
  expect(query.getSnapshot()).toBe(query.getSnapshot());
});

test('a failed read keeps the last value beside its error, until a read succeeds', async () => {
  const { query, reads, commit } = setUp();
  query.subscribe(() => {});
  reads[0].resolve('kept');
  await settled();
  commit();
  const error = new Error('gone');
  reads[1].reject(error);
  await settled();
  expect(query.getSnapshot()).toEqual({ value: 'kept', error });
  commit();
  reads[2].resolve('back');
  await settled();
  expect(query.getSnapshot()).toStrictEqual({ value: 'back' });
});

test('it follows the source only while it has listeners, and catches up for the next', async () => {
  const { query, reads, subscribers } = setUp();
  expect(reads).toHaveLength(0);
  const listener = () => {};
  const stops = [query.subscribe(listener), query.subscribe(listener)];
  stops[0]();
  stops[0]();
  expect(subscribers.size).toBe(1);
  stops[1]();
  expect(subscribers.size).toBe(0);
  query.subscribe(listener);
  reads[0].resolve('from before');
  await settled();
  expect(reads).toHaveLength(2);
});

/**
 * Where `Symbol.asyncDispose` is missing, a method under it is named "undefined". This moves it to
 * the symbol that compilers fall back on, so that `await using` still closes.
 */
export function disposable<T extends { close(): Promise<void> }>(client: T): T {
  if (!Reflect.has(client, 'undefined')) return client;
  Reflect.deleteProperty(client, 'undefined');
  return Object.assign(client, { [Symbol.for('Symbol.asyncDispose')]: () => client.close() });
}

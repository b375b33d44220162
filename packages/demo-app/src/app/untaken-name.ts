/** `wanted`, or if that is taken, the same with a number before its extension. */
export function untakenName(wanted: string, entries: readonly { name: string }[]): string {
  const taken = new Set(entries.map(({ name }) => name));
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) name = wanted.replace(/(\.\w+)?$/, ` ${copy}$1`);
  return name;
}

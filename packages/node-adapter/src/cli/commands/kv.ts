import { OffshootError } from '@offshoot/core/base/errors.ts';
import { JSON_OPTION, noneOf, textOption, type Command } from '../command.ts';
import { withState } from '../images/with-state.ts';

export const kvCommand: Command<[path: string] | [path: string, key: string]> = {
  name: 'kv',
  operands: ['PATH', '[KEY]'],
  summary: 'List the keys of an AgentFS or a store',
  details: "With KEY, prints that key's value as JSON. Changes nothing.",
  options: {
    prefix: { value: 'TEXT', help: 'Only the keys that start with this' },
    json: JSON_OPTION,
  },
  run: ([path, key], given, terminal) =>
    withState(path, 'kv', terminal, async ({ kv }) => {
      if (key === undefined) {
        const rows = await kv.list(textOption(given, 'prefix'));
        const lines = rows.map(({ key, value }) => `${key} = ${JSON.stringify(value)}`);
        return terminal.printResult(given.json, rows, lines);
      }
      noneOf(given, ['prefix'], 'does not go with KEY');
      const value: unknown = await kv.get(key);
      if (value === undefined)
        throw new OffshootError('ENOENT', `${path} has no key ${JSON.stringify(key)}.`);
      return terminal.printResult(true, value, []);
    }),
};

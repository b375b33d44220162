import { JSON_OPTION, type Command } from '../command.ts';
import { withImage } from '../images/image-file.ts';
import { only } from '../images/kinds.ts';

export const upgradeCommand: Command<[path: string]> = {
  name: 'upgrade',
  operands: ['PATH'],
  summary: 'Bring an AgentFS to the current schema',
  details: 'An older schema can only be read. This works in place, as one transaction.',
  options: { json: JSON_OPTION },
  async run([path], given, terminal) {
    const json = await withImage(path, 'write', terminal, (image) => {
      const database = only('agentfs', image, path, '`upgrade`');
      const from = database.summary().schemaVersion;
      const changed = database.upgrade();
      return { from, to: database.summary().schemaVersion, changed };
    });
    const line = json.changed
      ? `Upgraded ${path} from schema ${json.from} to ${json.to}.`
      : `${path} has schema ${json.to} already.`;
    await terminal.printResult(given.json, json, [line]);
  },
};

import { JSON_OPTION, textOption, type Command } from '../command.ts';
import { withImage } from '../images/image-file.ts';
import { historyOf, versionNoun } from '../images/kinds.ts';
import { versionJson } from '../images/version-rows.ts';

export const snapshotCommand: Command<[path: string]> = {
  name: 'snapshot',
  operands: ['PATH'],
  summary: 'Mark the present files as a version',
  details: 'Adds an empty layer to a TCOW image, or a snapshot to an Orbital image.',
  options: { label: { value: 'TEXT', help: "The version's label" }, json: JSON_OPTION },
  async run([path], given, terminal) {
    const { noun, version } = await withImage(path, 'write', terminal, (image) => ({
      noun: versionNoun(image),
      version: historyOf(image, path).snapshot(textOption(given, 'label')),
    }));
    await terminal.printResult(given.json, versionJson(version), [`Made ${noun} ${version.id}.`]);
  },
};

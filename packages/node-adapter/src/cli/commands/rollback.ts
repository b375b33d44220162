import { DRY_RUN_OPTION, JSON_OPTION, parseNumber, type Command } from '../command.ts';
import { withImage } from '../images/image-file.ts';
import { historyOf, is, versionNoun } from '../images/kinds.ts';
import { counted } from '../wording.ts';

export const rollbackCommand: Command<[path: string, version: string]> = {
  name: 'rollback',
  operands: ['PATH', 'VERSION'],
  summary: 'Restore the files of a layer or snapshot',
  details: 'No version is lost, and the present files stay as one, so it can be undone.',
  options: { 'dry-run': DRY_RUN_OPTION, json: JSON_OPTION },
  async run([path, version], given, terminal) {
    const id = parseNumber(version, 'VERSION');
    const access = given['dry-run'] ? 'read' : 'write';
    const { noun, changes } = await withImage(path, access, terminal, (image) => {
      const history = historyOf(image, path);
      const changes = history.diff(id).length;
      if (!given['dry-run']) {
        const isUnsaved =
          !is(image, 'tcow') && history.diff(history.versions().at(-1)?.id).length > 0;
        if (isUnsaved) history.snapshot(`Before the rollback to ${id}`);
        history.rollback(id);
      }
      return { noun: versionNoun(image), changes };
    });
    const verb = given['dry-run'] ? 'Would roll' : 'Rolled';
    const line = `${verb} ${path} back to ${noun} ${id}, undoing ${counted(changes, 'change')}.`;
    await terminal.printResult(given.json, { index: id, changes }, [line]);
  },
};

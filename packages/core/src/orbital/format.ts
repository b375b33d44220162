import { runSteps } from '../base/steps.ts';
import { loadCodecs } from '../codec/codecs.ts';
import { checkEmpty } from '../device/device.ts';
import { keptOpen } from '../device/kept-open.ts';
import { copyTree } from '../fs/copy.ts';
import type { CopyReport } from '../fs/file-system.ts';
import type { FormatModule } from '../fs/image.ts';
import { openOrbital } from './image.ts';
import { recoverImage } from './recovery/recover.ts';
import { DEFAULT_NAME, openStore, settingsOf } from './store/open-store.ts';
import { verifyImage } from './upkeep/verify.ts';

export const orbitalFormat: FormatModule = {
  open: openOrbital,

  async build(device, files, { name = DEFAULT_NAME, label, ...task }) {
    checkEmpty(device, name);
    const image = await openOrbital(keptOpen(device), { name, durability: 'relaxed' });
    const nothing: CopyReport = { entries: 0, bytes: 0, losses: [] };
    const report = files ? await runSteps(copyTree(files, image), task) : nothing;
    if (label !== undefined) image.createSnapshot(label);
    image.close();
    return report;
  },

  async verify(device, { name = DEFAULT_NAME, ...task }) {
    return runSteps(verifyImage(device, name, await loadCodecs()), task);
  },

  async recover(from, to, { name = DEFAULT_NAME, ...task }) {
    checkEmpty(to, 'The new image');
    const target = await openStore(
      keptOpen(to),
      settingsOf({ name: 'The new image', durability: 'relaxed' }),
    );
    const report = await runSteps(recoverImage(from, name, target), task);
    target.close();
    return report;
  },
};
